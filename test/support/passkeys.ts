import { Authenticator } from "./authenticator.ts";
import { PASSWORD, withAnn } from "./identity.ts";

export const ORIGIN = "https://shop.example";

/** Registers a device's passkey for the session's user, and returns the device. */
export async function addPasskey(bff, token, device = new Authenticator(ORIGIN), name = "") {
  const { options } = await bff.startPasskeyRegistration({ token });
  await bff.finishPasskeyRegistration({ token, name, credential: device.create(options) });
  return device;
}

/** Starts a login, and returns the request that finishes it. */
export async function signed(bff, device, start = {}, overrides = {}) {
  const { token, options } = await bff.startPasskeyLogin(start);
  return { token, credential: device.get(options, overrides) };
}

export const logInBy = async (bff, device, start = {}, overrides = {}) =>
  bff.finishPasskeyLogin(await signed(bff, device, start, overrides));

/** Works as `withAnn`, with passkeys turned on. Ann is logged in by `token`, and has a passkey on `device`. */
export async function withPasskey(type = {}, settings = {}) {
  const world = await withAnn({ passkeys: { origins: [ORIGIN] }, ...type });
  const token = await world.logIn();
  const device = await addPasskey(world.bff, token, new Authenticator(ORIGIN, settings));
  return {
    ...world,
    token,
    device,
    /** Creates the user "bo", and returns a token of his. */
    async addBo() {
      await world.admin.createUser({ id: "bo", fields: { email: "bo@example.com" }, password: PASSWORD });
      return world.logIn({ name: "bo@example.com" });
    },
  };
}
