import type { NodePoint } from "../opcua-client/address";
import { OPCUA_NOTATION } from "../opcua-client/notation";
import type { Tag } from "../packml/tags/catalog";
import { usedAs } from "../plc/points";
import { OPCUA_BASES } from "./bases";
import { isInSmallLayout } from "./essential";
import { PLC_TYPES } from "./own-address";
import type { Resolver, Scheme } from "./scheme";

/** `Status.Parameter[0].Value` as `Status_Parameter_0_Value`. Every maker's server shows such a variable alike. */
export function flatName(name: string): string {
  const flat = name.replace(/[^A-Za-z\d]+/g, "_").replace(/^_|_$/g, "");
  return /^[A-Za-z]/.test(flat) ? flat : `Tag_${flat}`.replace(/_$/, "");
}

/** The address of a variable in a node, such as a global variable list or a data block. */
export function childOf(node: string, name: string): string {
  if (node.startsWith("/")) return `${node}/${name}`;
  if (!/^(ns=\d+;|nsu=[^;]+;)?s=/i.test(node))
    throw new Error(
      `the names under ${node} cannot be told from its id. Give its browse path, such as /PLC/PackML, or press Find PackTags by name.`,
    );
  // Siemens quotes each name.
  return node.endsWith('"') ? `${node}."${name}"` : `${node}.${name}`;
}

/** Each tag is a variable of its own, found by its name, so no tag ever moves. The server knows the types. */
export function opcuaScheme(addressing: Resolver): Scheme<NodePoint> {
  const resolve = (text: string): NodePoint => addressing.resolve(text) as NodePoint;
  const ownAddress = (tag: Tag, text: string): NodePoint => {
    const point = resolve(text);
    if (point.count > 1) throw new Error(`${text} is a list. Give the address of one value.`);
    return usedAs(point, tag.path[0] === "Link" ? "INT" : PLC_TYPES[tag.type][0]);
  };
  return {
    make: "opcua",
    bases: OPCUA_BASES,
    isPacked: false,
    notation: OPCUA_NOTATION,
    baseOf: () => "node",
    isInArea: (tag, { role }) => isInSmallLayout(tag, role),
    ownAddress,
    runFrom(start, _unit, { labelPrefix = "" }) {
      const node = OPCUA_NOTATION.format(resolve(start));
      childOf(node, "");
      return (tag) => {
        const address = ownAddress(tag, childOf(node, flatName(`${labelPrefix}.${tag.name}`)));
        return { address, footprint: address };
      };
    },
  };
}
