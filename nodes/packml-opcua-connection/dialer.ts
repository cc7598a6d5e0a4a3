import type { NodeAPI } from "node-red";
import { lasting } from "../../lib/deploy/keeper";
import { whyNoOpcUa } from "../../lib/opcua/thread";
import { ThreadDialer } from "../../lib/opcua-client/thread-dialer";
import { certificateFolderOf } from "../packml-opcua/identity";
import { flowsKeeper } from "../shared/deploy";

const DIALER = lasting<ThreadDialer>();

/** The one way of all connections and dialogs to node-opcua. The simulation replaces it. Throws if that cannot run. */
export function dialerOf(RED: NodeAPI): ThreadDialer {
  const problem = whyNoOpcUa();
  if (problem) throw new Error(problem);
  const folder = certificateFolderOf(RED);
  return flowsKeeper().once(DIALER, () => new ThreadDialer(folder, (text) => RED.log.debug(text)), folder);
}
