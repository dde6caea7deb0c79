import { AccountForm } from "../account-form";
import { signUp } from "../actions";

export default function SignUp() {
  return (
    <>
      <h1>Create an account</h1>
      <AccountForm action={signUp} button="Sign up" autoComplete="new-password" />
    </>
  );
}
