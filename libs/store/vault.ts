import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  hkdfSync,
  type KeyObject,
  randomBytes,
} from "node:crypto";
import { Failure } from "../base/failure.ts";

export interface Cipher {
  /** Encrypts with the first key, as `v1.KEY_ID.BASE64URL(iv, tag, ciphertext)`. */
  seal(text: string): string;
  open(sealed: string): string;
  /** Whether `sealed` already uses the first key. */
  isCurrent(sealed: string): boolean;
}

export interface Vault extends Cipher {
  /** A secret that is the same for `purpose` in every process, and that outlives key rotation. */
  derive(purpose: string): string;
}

const ALGORITHM = "aes-256-gcm";
const IV_BYTES = 12;
const TAG_BYTES = 16;

function stretch(passphrase: string): { prefix: string; key: KeyObject } {
  const expand = (use: string, bytes: number) =>
    Buffer.from(hkdfSync("sha256", passphrase, "guildbrief", use, bytes));
  return {
    prefix: `v1.${expand("key id", 4).toString("hex")}.`,
    key: createSecretKey(expand("encryption", 32)),
  };
}

export function createCipher([first, ...others]: readonly [string, ...string[]]): Cipher {
  const current = stretch(first);
  const keys = [current, ...others.map(stretch)];
  return {
    seal(text) {
      const iv = randomBytes(IV_BYTES);
      const cipher = createCipheriv(ALGORITHM, current.key, iv);
      const ciphertext = Buffer.concat([cipher.update(text, "utf8"), cipher.final()]);
      return current.prefix + Buffer.concat([iv, cipher.getAuthTag(), ciphertext]).toString("base64url");
    },
    open(sealed) {
      const match = keys.find(({ prefix }) => sealed.startsWith(prefix));
      if (!match) throw cannotOpen("was encrypted with a key that this process doesn't have");
      const bytes = Buffer.from(sealed.slice(match.prefix.length), "base64url");
      try {
        const iv = bytes.subarray(0, IV_BYTES);
        const decipher = createDecipheriv(ALGORITHM, match.key, iv, { authTagLength: TAG_BYTES });
        decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
        return Buffer.concat([
          decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)),
          decipher.final(),
        ]).toString();
      } catch {
        throw cannotOpen("is damaged, and can't be decrypted");
      }
    },
    isCurrent: (sealed) => sealed.startsWith(current.prefix),
  };
}

export function createVault(cipher: Cipher, secret: string): Vault {
  return { ...cipher, derive: (purpose) => createHmac("sha256", secret).update(purpose).digest("hex") };
}

function cannotOpen(reason: string): Failure {
  return new Failure({
    kind: "input",
    code: "WRONG_ENCRYPTION_KEY",
    message: `Stored data ${reason}.`,
    suggestion:
      "Give every process the same GUILDBRIEF_ENCRYPTION_KEY; a first start without one left its key in " +
      "encryption.key in the data folder. To change keys, list the old one after the new, with a comma between.",
  });
}
