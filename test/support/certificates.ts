import { execFileSync } from "node:child_process";
import { join } from "node:path";

/** Makes a private CA in `folder`, and a certificate from it for 127.0.0.1. Gives the files' paths. */
export function makeCertificates(folder: string) {
  const create = (name: string, more: string) => {
    const key = `-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout ${name}.key`;
    const args = `req -x509 -days 1 -subj /CN=${name} ${key} -out ${name}.pem ${more}`;
    execFileSync("openssl", args.trim().split(" "), { cwd: folder, stdio: "pipe" });
  };
  create("ca", "");
  create(
    "server",
    "-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
  );
  return { ca: join(folder, "ca.pem"), cert: join(folder, "server.pem"), key: join(folder, "server.key") };
}
