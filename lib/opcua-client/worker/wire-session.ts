import { X509Certificate } from "node:crypto";
import {
  coerceSecurityPolicy,
  AttributeIds,
  BrowseDirection,
  BrowseNextRequest,
  BrowseRequest,
  MessageSecurityMode,
  NodeClassMask,
  ReadRequest,
  ResultMask,
  SecurityPolicy,
  StatusCodes,
  TimestampsToReturn,
  UserTokenType,
  WriteRequest,
  type BrowseResponse,
  type ClientSession,
  type EndpointDescription,
  type ReadResponse,
  type StatusCode,
  type UserTokenPolicy,
  type WriteResponse,
} from "node-opcua";
import { oneLine } from "../../opcua/certificates/files";
import {
  SessionFailure,
  type Children,
  type NodeRead,
  type NodeValue,
  type NodeWrite,
  type Offer,
  type ServerCertificate,
  type Status,
} from "../session";
import { SECURITY_MODES, type ClientSettings, type Security } from "../settings";
import { Channel, type Identity } from "./channel";
import { childrenOf, nodeValueOf, rangeOf, statusOf, variantOf } from "./plain-data";

const MODES: Record<Security, MessageSecurityMode> = {
  encrypt: MessageSecurityMode.SignAndEncrypt,
  sign: MessageSecurityMode.Sign,
  none: MessageSecurityMode.None,
};

/** The best first. The standard has withdrawn the older ones. */
const POLICIES: readonly string[] = [
  SecurityPolicy.Aes256_Sha256_RsaPss,
  SecurityPolicy.Basic256Sha256,
  SecurityPolicy.Aes128_Sha256_RsaOaep,
];
/** Many PLCs encrypt only the password, and with an old policy. That is still better than none. */
const PASSWORD_POLICIES = [...POLICIES, SecurityPolicy.Basic256, SecurityPolicy.Basic128Rsa15];

const HIERARCHICAL_REFERENCES = "i=33";
/** So that no reply is long. */
const CHILDREN_A_REPLY = 1000;

/** The public method makes a new session when the server has forgotten this one, and then sends the request again. */
interface Unrepeated {
  _performMessageTransaction(
    request: object,
    callback: (error: Error | null, response?: object) => void,
  ): void;
}

function endpointFor(
  all: readonly EndpointDescription[],
  security: Security,
): EndpointDescription | undefined {
  const fitting = all.filter(
    ({ securityMode, endpointUrl }) =>
      securityMode === MODES[security] && !/^(opc\.)?(http|ws)/i.test(endpointUrl ?? ""),
  );
  return (security === "none" ? [SecurityPolicy.None] : POLICIES)
    .map((policy) => fitting.find(({ securityPolicyUri }) => securityPolicyUri === policy))
    .find(Boolean);
}

function tokensOf(endpoint: EndpointDescription | undefined, type: UserTokenType): UserTokenPolicy[] {
  return endpoint?.userIdentityTokens?.filter(({ tokenType }) => tokenType === type) ?? [];
}

function hidesPassword(endpoint: EndpointDescription, token: UserTokenPolicy): boolean {
  if (endpoint.securityMode === MessageSecurityMode.SignAndEncrypt) return true;
  const policy = token.securityPolicyUri || endpoint.securityPolicyUri;
  return certificateOf(endpoint) !== undefined && PASSWORD_POLICIES.includes(policy ?? "");
}

/** The first of a chain. */
function certificateOf(endpoint: EndpointDescription | undefined): X509Certificate | undefined {
  // Its type leaves out that it may be null.
  const raw = endpoint?.serverCertificate as Buffer | null | undefined;
  return raw?.length ? new X509Certificate(raw) : undefined;
}

function describe({ subject, validTo, fingerprint256, fingerprint }: X509Certificate): ServerCertificate {
  return { subject: oneLine(subject), validTo, sha256: fingerprint256, sha1: fingerprint };
}

/** The `Services` of session.ts, on node-opcua. */
export class WireSession {
  private channel: Channel;
  private endpoint: EndpointDescription | undefined;
  private session: ClientSession | undefined;

  constructor(
    private readonly settings: ClientSettings,
    private readonly identity: Identity,
    private readonly lost: (failure: SessionFailure) => void,
  ) {
    this.channel = new Channel(identity);
  }

  async reach(): Promise<Offer> {
    const { client } = this.channel;
    await client.connect(this.settings.endpoint);
    const all = await client.getEndpoints();
    const endpoint = (this.endpoint = endpointFor(all, this.settings.security));
    const certificate = certificateOf(endpoint);
    const passwords = tokensOf(endpoint, UserTokenType.UserName);
    const isHidden = passwords.some((token) => endpoint && hidesPassword(endpoint, token));
    return {
      securities: SECURITY_MODES.filter((security) => endpointFor(all, security)),
      certificate: certificate && describe(certificate),
      takesAnonymous: tokensOf(endpoint, UserTokenType.Anonymous).length > 0,
      password: passwords.length === 0 ? undefined : isHidden ? "encrypted" : "clear",
    };
  }

  async logIn(): Promise<void> {
    const { endpoint, settings } = this;
    if (!endpoint) throw new Error("It offers no such security");
    if (settings.security !== "none") await this.secure(endpoint);
    const { client } = this.channel;
    const passwords = tokensOf(endpoint, UserTokenType.UserName);
    const hidden = passwords.filter((token) => hidesPassword(endpoint, token));
    const allowed = hidden.length === 0 && settings.clearPassword ? passwords : hidden;
    endpoint.userIdentityTokens = [...tokensOf(endpoint, UserTokenType.Anonymous), ...allowed];
    // node-opcua would choose the endpoint anew, and encrypt the password for any certificate that it is shown then.
    Object.assign(client, { findEndpoint: () => endpoint, serverCertificate: certificateOf(endpoint)?.raw });
    const { login } = settings;
    this.session = await client.createSession(
      login
        ? { type: UserTokenType.UserName, userName: login.user, password: login.password }
        : { type: UserTokenType.Anonymous },
    );
    this.channel.onBreak = () => this.lost(this.failureOf(new Error("The socket has closed")));
  }

  async read(nodes: readonly NodeRead[]): Promise<NodeValue[]> {
    const nodesToRead = nodes.map(({ nodeId, attribute, index }) => ({
      nodeId,
      attributeId: AttributeIds[attribute],
      indexRange: rangeOf(index),
    }));
    const request = new ReadRequest({
      nodesToRead,
      maxAge: 0,
      timestampsToReturn: TimestampsToReturn.Neither,
    });
    return (await this.send<ReadResponse>(request)).results?.map(nodeValueOf) ?? [];
  }

  async write(nodes: readonly NodeWrite[], isFresh: () => boolean): Promise<Status[] | "stale"> {
    const nodesToWrite = nodes.map((node) => ({
      nodeId: node.nodeId,
      attributeId: AttributeIds.Value,
      indexRange: rangeOf(node.index),
      value: { value: variantOf(node) },
    }));
    const request = new WriteRequest({ nodesToWrite });
    if (!isFresh()) return "stale";
    return (await this.send<WriteResponse>(request)).results?.map(statusOf) ?? [];
  }

  async browse(nodeIds: readonly string[]): Promise<Children[]> {
    const nodesToBrowse = nodeIds.map((nodeId) => ({
      nodeId,
      browseDirection: BrowseDirection.Forward,
      referenceTypeId: HIERARCHICAL_REFERENCES,
      includeSubtypes: true,
      nodeClassMask: NodeClassMask.Object | NodeClassMask.Variable,
      resultMask: ResultMask.BrowseName | ResultMask.NodeClass | ResultMask.ReferenceType,
    }));
    const request = new BrowseRequest({ nodesToBrowse, requestedMaxReferencesPerNode: CHILDREN_A_REPLY });
    return (await this.send<BrowseResponse>(request)).results?.map(childrenOf) ?? [];
  }

  async browseNext(next: readonly string[], releaseContinuationPoints: boolean): Promise<Children[]> {
    const continuationPoints = next.map((point) => Buffer.from(point, "base64"));
    const request = new BrowseNextRequest({ continuationPoints, releaseContinuationPoints });
    return (await this.send<BrowseResponse>(request)).results?.map(childrenOf) ?? [];
  }

  async logOut(): Promise<void> {
    this.channel.onBreak = undefined;
    await this.session?.close();
    await this.channel.close();
  }

  drop(): void {
    this.endpoint = undefined;
    this.channel.drop();
  }

  /** node-opcua often passes on only the words of a server's refusal. */
  failureOf(thrown: unknown): SessionFailure {
    const message = (thrown instanceof Error ? thrown.message : String(thrown)).replace(/\s+/g, " ").trim();
    const name = /\bBad[A-Z]\w+/.exec(message)?.[0] ?? "";
    const isOwn = ["BadConnectionClosed", "BadSecureChannelClosed"].includes(name);
    const status = isOwn ? undefined : (Reflect.get(StatusCodes, name) as StatusCode | undefined);
    const details = status ? { status: statusOf(status) } : { socket: this.channel.socketCode };
    return new SessionFailure(message.slice(0, 300), details);
  }

  /** The first channel was only good for asking what the server offers. */
  private async secure(endpoint: EndpointDescription): Promise<void> {
    await this.channel.close();
    if (!this.endpoint) throw new Error("The session was dropped");
    this.channel = new Channel(this.identity, {
      securityMode: endpoint.securityMode,
      securityPolicy: coerceSecurityPolicy(endpoint.securityPolicyUri),
      serverCertificate: certificateOf(endpoint)?.raw,
    });
    await this.channel.client.connect(this.settings.endpoint);
  }

  private send<Response>(request: object): Promise<Response> {
    return new Promise((resolve, reject) => {
      (this.session as unknown as Unrepeated)._performMessageTransaction(request, (error, response) =>
        error ? reject(error) : resolve(response as Response),
      );
    });
  }
}
