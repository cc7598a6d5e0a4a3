import { X509Certificate } from "node:crypto";
import { Socket } from "node:net";
import {
  ClientTCP_transport,
  InMemoryCertificateStore,
  OPCUAClient,
  StatusCodes,
  type OPCUAClientOptions,
} from "node-opcua";
import { applicationUriOf } from "../../opcua/certificates/own-certificate";
import { APPLICATION_NAME, openCertificateStore } from "../../opcua/worker/trust/store";
import type { OwnCertificate } from "../session";

/** A PLC has few sessions, and keeps one whose cable was pulled for this long. */
const SESSION_TIMEOUT_MS = 10_000;
/** Longer than any timeout of ours, so that node-opcua's own timers never decide. */
const NEVER_MS = 300_000;

export interface Identity {
  readonly own: OwnCertificate;
  readonly options: OPCUAClientOptions;
}

/** Reads this gateway's certificate as a client, or makes it. It has the same key as the gateway's server. */
export async function openIdentity(folder: string): Promise<Identity> {
  const store = openCertificateStore(folder, { check: () => StatusCodes.BadCertificateUntrusted });
  await store.initialize();
  const maker = OPCUAClient.create({ applicationName: APPLICATION_NAME, clientCertificateManager: store });
  await maker.createDefaultCertificate();
  const [chain, leaf] = [maker.getCertificateChain(), maker.getCertificate()];
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Its successor is for keys in hardware. Ours is a file.
  const key = maker.getPrivateKey();
  const certificate = new X509Certificate(leaf);
  return {
    own: { file: maker.certificateFile, sha1: certificate.fingerprint },
    options: {
      applicationName: APPLICATION_NAME,
      applicationUri: applicationUriOf(certificate),
      clientName: APPLICATION_NAME,
      certificateKeyPairProvider: {
        getCertificate: () => leaf,
        getCertificateChain: () => chain,
        getPrivateKey: () => key,
      },
    },
  };
}

/** node-opcua gives no other way to its socket. */
class OpenTransport extends ClientTCP_transport {
  opened?: (socket: Socket) => void;

  protected override _install_socket(socket: Parameters<ClientTCP_transport["_install_socket"]>[0]): void {
    if (socket instanceof Socket) this.opened?.(socket);
    super._install_socket(socket);
  }
}

/** One node-opcua client for one TCP connection. With retries on, it would deliver a write seconds late. */
export class Channel {
  readonly client: OPCUAClient;
  /** Such as ECONNREFUSED. "closed" if the server closed the socket. */
  socketCode: string | undefined;
  onBreak?: () => void;
  private socket: Socket | undefined;
  private isDropped = false;

  constructor({ options }: Identity, security: OPCUAClientOptions = {}) {
    this.client = OPCUAClient.create({
      ...options,
      ...security,
      // The driver compares the server's certificate with the trusted one, and passes only that in `security`.
      clientCertificateManager: new InMemoryCertificateStore(),
      connectionStrategy: { maxRetry: 0 },
      // A PLC often names itself by a host that the gateway cannot look up.
      endpointMustExist: false,
      keepSessionAlive: false,
      requestedSessionTimeout: SESSION_TIMEOUT_MS,
      defaultTransactionTimeout: NEVER_MS,
      transportTimeout: NEVER_MS,
      transportFactory: {
        create: (settings) =>
          Object.assign(new OpenTransport(settings), { opened: (socket: Socket) => this.adopt(socket) }),
      },
    });
  }

  /** Ends with the standard's goodbye. */
  close(): Promise<void> {
    this.onBreak = undefined;
    return this.client.disconnect();
  }

  drop(): void {
    const { socket } = this;
    this.isDropped = true;
    // After a plain close, the system would go on trying to deliver an old write.
    if (socket?.writable && !socket.connecting) socket.resetAndDestroy();
    else socket?.destroy(new Error("dropped"));
    this.close().catch(() => undefined);
  }

  private adopt(socket: Socket): void {
    this.socket = socket;
    socket.on("error", ({ code }: NodeJS.ErrnoException) => (this.socketCode ??= code));
    socket.on("connect", () => (this.isDropped ? socket.destroy() : socket.setNoDelay(true)));
    // node-opcua fails its request at this, before the socket closes.
    socket.on("end", () => (this.socketCode ??= "closed"));
    socket.on("close", () => {
      this.socketCode ??= "closed";
      this.onBreak?.();
    });
  }
}
