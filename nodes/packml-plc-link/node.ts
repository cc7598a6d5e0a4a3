import type { Node, NodeAPI } from "node-red";
import { noteStrangers, strangersIn, type Stranger } from "../../lib/deploy/strangers";
import { Taken } from "../../lib/deploy/claims";
import { FOLLOWER_ROLE } from "../../lib/follow/stand-in";
import { buildLayout, type Layout, type LayoutOptions } from "../../lib/layout/layout";
import { melsecScheme } from "../../lib/layout/melsec-scheme";
import type { Scheme } from "../../lib/layout/scheme";
import { brokenLink, openLink, wasLinkOf } from "../../lib/link";
import { isHandshake } from "../../lib/link/slot";
import { writeClaimOf } from "../../lib/link/slot-access";
import type { LineSettings } from "../../lib/melsec";
import type { SeriesName } from "../../lib/melsec/series";
import type { Cancel } from "../../lib/packml";
import type { TagCatalog } from "../../lib/packml/tags/catalog";
import type { Point, Port, Span } from "../../lib/plc/port";
import { connectionNode } from "../melsec-connection";
import { portNode, usePort } from "../shared/connection";
import { atDeploy, flowsKeeper } from "../shared/deploy";
import { onClose } from "../shared/input";
import { runningUnitHosts } from "../shared/packml/registry";
import type { UnitHost } from "../shared/packml/unit-host";
import { claim, claimRole, unitNode, type Broken, type UnitNodeDef } from "../shared/packml/unit-node";
import { healthReporter } from "../shared/plc-health";
import { lenientReader } from "../../lib/packml/properties";
import { addTagFileRoutes } from "../shared/tag-file-routes";
import { layoutOptionsOf, reactionOf, roleOf, schemeOf, timingOf } from "./settings";

function isStandIn(RED: NodeAPI, { transport, host }: LineSettings): boolean {
  const types = new Set<string>();
  RED.nodes.eachNode(({ type }) => void types.add(type));
  return types.has("melsec-simulator") && transport !== "serial" && /^(127\.|localhost$|::1$)/.test(host);
}

interface Placed {
  readonly layout: Layout<Point>;
  readonly written: readonly Span[];
  readonly used: readonly Stranger[];
}

function place(port: Port, catalog: TagCatalog, scheme: Scheme, options: LayoutOptions): Placed {
  const layout = buildLayout(catalog, scheme, options);
  const written = layout.writes.map(({ footprint }) => port.spanOf(footprint));
  const led = new Set(options.role === "lead" ? layout.writes.filter(({ tag }) => !isHandshake(tag)) : []);
  const used = [...new Set([...layout.writes, ...layout.reads])].map((slot) => ({
    span: port.spanOf(slot.footprint),
    name: `The link's ${slot.tag.name}`,
    isLed: led.has(slot),
  }));
  return { layout, written, used };
}

let last: { catalog: unknown; signature: string; placed: Placed } | undefined;

/** MELSECs of one kind have the same layout of up to 1,900 tags. They share it, and a deploy need not build it again. */
function sharedLayout(port: Port, catalog: TagCatalog, series: SeriesName, options: LayoutOptions): Placed {
  const signature = JSON.stringify([series, { ...options, labelPrefix: "" }]);
  if (last?.catalog !== catalog || last.signature !== signature)
    last = { catalog, signature, placed: place(port, catalog, melsecScheme(series), options) };
  return last.placed;
}

function start(RED: NodeAPI, node: Node, host: UnitHost, config: UnitNodeDef): void {
  const { unit } = host;
  const [wanted, timing, reaction] = [layoutOptionsOf(config), timingOf(config), reactionOf(config)];
  if (wanted.role === "follow") claimRole(node, host, FOLLOWER_ROLE);
  const port = usePort(RED, node, config.connection);
  const melsec = connectionNode(RED, config.connection)?.connection?.client.settings;
  const { catalog } = unit.tags;
  const { layout, written, used } = melsec
    ? sharedLayout(port, catalog, melsec.series, wanted)
    : place(port, catalog, schemeOf(portNode(RED, config.connection)?.type, port), wanted);
  claim(node, host, ...writeClaimOf(port, layout.writes, written));
  onClose(node, noteStrangers(flowsKeeper(), node.id, port.plc, used));
  const link = openLink({
    ...{ unit, id: node.id, role: wanted.role, port, layout, reaction, ...timing },
    isStandIn: melsec && isStandIn(RED, melsec),
    onWarning: (message) => node.warn(message),
    onHealth: healthReporter(node, wanted.role, ({ state, trouble }) =>
      node.send({ payload: { state, reason: trouble?.message ?? null } }),
    ),
  });
  host.whenDeployed(node, () => link.start());
  onClose(
    node,
    atDeploy(RED, "wires", () => link.checkAgainst(strangersIn(flowsKeeper(), port.plc))),
  );
  onClose(node, () => link.stop());
}

/** A link that no longer names a unit goes down in the unit that it had. */
function goDown({ node: { id }, host: named, config, error }: Broken): Cancel | undefined {
  const host = named ?? runningUnitHosts().find(({ unit }) => wasLinkOf({ unit, id }));
  // A copy of the unit's own link must not halt the machine.
  if (!host || (error instanceof Taken && error.by.unitId === host.id)) return undefined;
  const { read } = lenientReader();
  const [role, reaction] = [read(() => roleOf(config)), read(() => reactionOf(config)) ?? "Abort"];
  const link = brokenLink({ unit: host.unit, id, role, reaction });
  const cancel = host.afterDeploy(() => link.start());
  return () => {
    cancel();
    void link.stop();
  };
}

export = function (RED: NodeAPI): void {
  addTagFileRoutes(RED);
  RED.nodes.registerType(
    "packml-plc-link",
    unitNode(RED, { start: (node, host, config) => start(RED, node, host, config), whenBroken: goDown }),
  );
};
