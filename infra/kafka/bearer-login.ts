import kafkajs, { type Mechanism } from "kafkajs";
import { messageOf } from "../../schemas/errors.js";
import type { TokenSource } from "../connection/token.js";

const LENGTH_BYTES = 4;
/** kafkajs's types leave out the message, which its constructor needs. */
const RefusedLogin = kafkajs.KafkaJSSASLAuthenticationError as new (message: string) => Error;

/** SASL OAUTHBEARER, RFC 7628. kafkajs's own does not read the answer, so it takes a refused token for a login. */
export function bearerLogin(tokens: TokenSource): Mechanism {
  return {
    mechanism: "oauthbearer",
    authenticationProvider: ({ saslAuthenticate }) => ({
      async authenticate(): Promise<void> {
        const token = await tokens.read().catch((error) => {
          // Whoever issues tokens may be down for a moment, which is ridden out like any outage.
          throw new kafkajs.KafkaJSConnectionError(`No token: ${messageOf(error)}`);
        });
        const message = Buffer.from(`n,,\x01auth=Bearer ${token.reveal()}\x01\x01`);
        const framed = Buffer.concat([Buffer.alloc(LENGTH_BYTES), message]);
        framed.writeInt32BE(message.length);
        const objection = await saslAuthenticate<string>({
          request: { encode: () => framed },
          response: { decode: (bytes) => bytes.subarray(LENGTH_BYTES), parse: (bytes) => bytes.toString() },
        });
        if (objection) throw new RefusedLogin(objection);
      },
    }),
  };
}
