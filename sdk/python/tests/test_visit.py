from support import refused

PASSWORD = "marble otter 47"


def cookie_of(visit):
    return visit.set_cookies[0].split(";")[0]


def test_a_visit_follows_its_session(client):
    visit = client.visit("plinth_user=not a token", client_address="192.0.2.7", user_agent="T/1")
    assert (visit.user, visit.take_messages(), visit.logged_in_within(minutes=5)) == (None, [], False)
    visit.update_data(increments={"tea": 2})
    visit.add_message("Welcome")
    assert visit.sign_up({"email": "ann@example.com"}, PASSWORD) == (False, None)

    back = client.visit(f"a=b; {cookie_of(visit)}; plinth_user=second")
    assert (back.session.data, back.take_messages(), back.logged_in_within(minutes=5)) == (
        {"tea": 2},
        ["Welcome"],
        True,
    )
    [session] = client.identity.list_sessions(**back.ref).sessions
    assert (session.client_address, session.user_agent) == ("192.0.2.7", "T/1")
    back.update_profile({"email": "anne@example.com"})
    assert back.user.fields["email"] == "anne@example.com"

    back.logout(soft=True)
    assert (back.is_verified, back.session.name) == (False, "anne@example.com")
    back.reauthenticate(PASSWORD)
    assert client.visit(cookie_of(back)).is_verified
    back.reset_password(client.identity.create_recovery_token(name="anne@example.com").recovery_token, "a new password")
    back.add_message("Changed")
    assert (back.user, back.take_messages()) == (None, ["Changed"])


def test_sign_up_returns_the_error_of_its_login(client):
    visit = client.visit(None)
    with refused("FIELD_INVALID", field="name"):
        visit.sign_up({}, PASSWORD)
    assert visit.sign_up({"email": "bo@example.com"}, PASSWORD, name="bo").login_error.has_reason("LOGIN_FAILED")
    with refused("ALREADY_EXISTS"):
        visit.sign_up({"email": "bo@example.com"}, PASSWORD)
