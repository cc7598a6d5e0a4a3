import type { Node, NodeAPI, NodeStatus } from "node-red";
import { lasting } from "../../lib/deploy/keeper";
import { formatAddress } from "../../lib/opcua/bind";
import type { Login } from "../../lib/opcua/protocol";
import type { Publication, ServerState } from "../../lib/opcua/publication";
import { whyNoOpcUa } from "../../lib/opcua/thread";
import { flowsKeeper } from "../shared/deploy";
import { onClose } from "../shared/input";
import type { UnitHost } from "../shared/packml/unit-host";
import { unitNode, type UnitNodeDef } from "../shared/packml/unit-node";
import { readProperties } from "../../lib/packml/properties";
import { statusDisplay } from "../shared/status";
import { addCertificateRoutes } from "./certificate-routes";
import { hostOf, whyNotHost } from "./host";
import { certificateFolderOf, identityOf } from "./identity";
import { Publications } from "./publications";
import { OPCUA } from "../shared/properties";

const PUBLICATIONS = lasting<Publications>();

function loginOf(node: Node): Login | undefined {
  const credentials = node.credentials as Partial<Login> | undefined;
  const [user, password] = [credentials?.user ?? "", credentials?.password ?? ""];
  if (user === "") return undefined;
  if (password === "") throw new Error("The user has no password: give one, or clear the user");
  if (user === "anonymous") throw new Error('"anonymous" cannot be a user: choose another name');
  return { user, password };
}

function statusOf(publication: Publication, state: ServerState): NodeStatus {
  if (state.phase === "failed") return { fill: "red", shape: "ring", text: state.cause };
  if (state.phase === "starting") return { fill: "yellow", shape: "ring", text: "starting" };
  const parts = [formatAddress(publication), `${state.clients} client${state.clients === 1 ? "" : "s"}`];
  if (!publication.login) parts.push("read only: no user");
  else if (!publication.unit.config.remoteCommands) parts.push("read only: remote commands are off");
  return { fill: "green", shape: "dot", text: parts.join(" · ") };
}

/** Shows each state, and logs a failure once however often it is retried. */
function reporter(node: Node): (publication: Publication, state: ServerState) => void {
  const showStatus = statusDisplay(node);
  let logged: string | undefined;
  return (publication, state) => {
    if (publication.isPaused) return;
    showStatus(statusOf(publication, state));
    if (state.phase === "listening") logged = undefined;
    if (state.phase === "failed" && state.cause !== logged) node.error((logged = state.cause));
  };
}

function start(RED: NodeAPI, node: Node, { unit }: UnitHost, config: UnitNodeDef): void {
  const { port, materials } = readProperties(OPCUA, config);
  const problem = whyNotHost(config.host) ?? whyNoOpcUa();
  if (problem) throw new Error(problem);
  const report = reporter(node);
  const publication: Publication = {
    unit,
    host: hostOf(config.host),
    port,
    ...identityOf(RED, config, port),
    materials,
    login: loginOf(node),
    isPaused: false,
    show: (state) => report(publication, state),
    warn: (text) => node.warn(text),
    debug: (text) => node.debug(text),
  };
  const all = flowsKeeper().once(PUBLICATIONS, () => new Publications(RED, certificateFolderOf(RED)));
  all.add(node.id, publication);
  onClose(node, (removed) => all.close(node.id, removed));
}

export = function (RED: NodeAPI): void {
  addCertificateRoutes(RED);
  RED.nodes.registerType(
    "packml-opcua",
    unitNode(RED, { start: (node, host, config) => start(RED, node, host, config), whenBroken: "only red" }),
    { credentials: { user: { type: "text" }, password: { type: "password" } } },
  );
};
