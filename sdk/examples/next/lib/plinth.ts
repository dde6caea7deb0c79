import { connect } from "plinth-sdk";
import { nextSessions } from "plinth-sdk/next";

export const plinth = connect({ address: process.env.PLINTH_GRPC_ADDRESS, key: process.env.PLINTH_KEY });

export const { currentVisit, withVisit } = nextSessions(plinth, {
  trustedProxies: Number(process.env.TRUSTED_PROXIES ?? 0),
});
