import { mkdirSync } from "node:fs";
import { hostname } from "node:os";
import { OPCUACertificateManager, type StatusCode } from "node-opcua";
import type { CertificateGate } from "./gate";

export const PRODUCT = "node-red-contrib-packml";
export const APPLICATION_NAME = "Node-RED PackML";

const LONGEST_COMMON_NAME = 64;

/** Makes the folders, and the server's or the client's own certificate. The gate judges the other side's. */
export function openCertificateStore(
  folder: string,
  gate: Pick<CertificateGate, "check">,
): OPCUACertificateManager {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const store = new OPCUACertificateManager({ rootFolder: folder, disableFileWatchers: true });
  const create = store.createSelfSignedCertificate.bind(store);
  const commonName = `${APPLICATION_NAME}@${hostname()}`.slice(0, LONGEST_COMMON_NAME);
  store.createSelfSignedCertificate = (request) =>
    create({ ...request, subject: `/CN=${commonName}/O=${PRODUCT}` });
  return Object.assign(store, {
    checkCertificate(chain: Buffer | Buffer[], callback?: (error: null, status: StatusCode) => void) {
      const status = gate.check(chain);
      callback?.(null, status);
      return Promise.resolve(status);
    },
  });
}
