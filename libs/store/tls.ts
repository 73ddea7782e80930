import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { codeOf } from "../base/failure.ts";
import { reasonOf } from "../base/files/index.ts";
import { invalidSetting } from "../config/index.ts";

/** Reads the certificates that `setting` names. Node would pass over a file of anything else in silence. */
export function readCaFile(setting: string, path: string): string {
  const remedy = "Set it to the path of the CA's certificate in PEM form, as your host offers it.";
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch (error) {
    throw invalidSetting(setting, remedy, `can't be read: ${reasonOf(error)}`);
  }
  try {
    new X509Certificate(text);
  } catch {
    throw invalidSetting(setting, remedy, "holds no certificate");
  }
  return text;
}

/** The remedy for a server's certificate that was refused, if that is what `error` is. */
export function certificateRemedy(error: unknown, setting: string): string | undefined {
  const code = codeOf(error) ?? "";
  if (code === "ERR_TLS_CERT_ALTNAME_INVALID") return "Use the host name that its certificate was made for.";
  if (!/SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)|CERT_(SIGNATURE|UNTRUSTED)/.test(code)) return undefined;
  return `If your host has a CA of its own, set ${setting} to the file of that CA's certificate.`;
}
