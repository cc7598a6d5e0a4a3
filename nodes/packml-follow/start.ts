import type { Node } from "node-red";
import { MessageFollower } from "../../lib/follow/message-follower";
import type { Cancel } from "../../lib/packml";
import type { Source } from "../../lib/packml/inputs/source";
import { sourceById } from "../shared/packml/sources";
import type { UnitHost } from "../shared/packml/unit-host";
import { onUnitInput, type UnitNodeDef } from "../shared/packml/unit-node";
import { healthReporter } from "../shared/plc-health";
import { settingsOf } from "./settings";

/** Returns what to call with each message. A read node of this package tells by itself how each read went. */
function sourceWatcher(node: Node, follower: MessageFollower): (sourceId: unknown) => void {
  const watched = new Map<unknown, { source: Source; cancel: Cancel }>();
  node.on("close", () => watched.forEach(({ cancel }) => cancel()));
  return (id) => {
    const source = sourceById(id);
    if (!source || watched.get(id)?.source === source) return;
    watched.get(id)?.cancel();
    const cancel = source.watch(({ failure, unread }) => {
      if (failure) {
        follower.cutOff(failure);
        return;
      }
      follower.take({ payload: Object.fromEntries([...unread.keys()].map((name) => [name, null])) });
      follower.heardNoChange();
    }, false);
    watched.set(id, { source, cancel });
  };
}

export function follow(node: Node, host: UnitHost, config: UnitNodeDef, owner: string): MessageFollower {
  const follower = new MessageFollower({
    unit: host.unit,
    owner,
    settings: settingsOf(config),
    send: (payload) => node.send({ payload }),
    onHealth: healthReporter(node, "follow"),
    onWarning: (message) => node.warn(message),
  });
  const watchSource = sourceWatcher(node, follower);
  node.on("close", () => follower.stop());
  host.whenDeployed(node, () => follower.start());
  onUnitInput(node, host, (msg) => {
    watchSource(msg.packmlSource);
    // It was on its way when the line broke.
    if (!sourceById(msg.packmlSource)?.last?.failure) follower.take(msg);
  });
  return follower;
}
