import { childOf } from "../../../layout/opcua-scheme";
import type { NodePoint } from "../../../opcua-client/address";
import { OPCUA_NOTATION } from "../../../opcua-client/notation";
import type { Half } from "../half";
import { placedLabels, type Label } from "../labels";
import { iecType, plainName, Variables, type Variable } from "./variables";

export interface OpcuaPlc {
  readonly make: "opcua";
  /** The node under which the server shows the variables. If absent, it is the one that holds the first label. */
  readonly node?: string;
}

const LAST_NAME = /^(.*)(?:\/(\w+)|\.(\w+)|\."(\w+)")$/s;
const WIDEST_WORD = 32;

/** A node's parent, and its name there, if a variable can have that name. */
function partsOf(node: string): [parent: string, name: string] | [] {
  const [, parent = "", ...names] = LAST_NAME.exec(node) ?? [];
  const name = names.join("");
  return name && plainName(name) === name && /^\/|(^|;)s=/.test(parent) ? [parent, name] : [];
}

/** Each node under the PLC's one node is a variable of that name. Any other gets a label, to be connected by hand. */
export function nodeVariables(half: Half<NodePoint>, plc: OpcuaPlc): Variables<NodePoint> {
  const labels = placedLabels(half, OPCUA_NOTATION);
  const home = plc.node ?? partsOf(labels[0]?.address.node ?? "")[0];
  const nameOf = (node: string): string | undefined => {
    const [parent, name = ""] = partsOf(node);
    return home && parent === home && childOf(home, name) === node ? name : undefined;
  };
  const names = new Set(labels.flatMap(({ address }) => nameOf(address.node) ?? []));
  const variables = new Variables(labels, OPCUA_NOTATION, [...names]);
  const byNode = new Map<string, Variable>();

  /** The elements and the bits of one node share its variable. */
  function variableOf(label: Label<NodePoint>, name: string): [term: string, width: number] {
    const { node, index, bit, type } = label.address;
    const sharers = labels.map(({ address }) => address).filter((other) => other.node === node);
    const width = sharers.some((other) => (other.bit ?? 0) >= 16) ? WIDEST_WORD : 16;
    const element = bit === undefined ? iecType(type) : width === 16 ? "WORD" : "DWORD";
    const last = Math.max(...sharers.map((other) => other.index ?? 0));
    const declared = index === undefined ? element : `ARRAY [0..${last}] OF ${element}`;
    let variable = byNode.get(node);
    if (!variable) {
      const comment = sharers.length === 1 ? label.comment : undefined;
      byNode.set(node, (variable = { name: variables.validName(name), type: declared, comment }));
      variables.declare(variable);
    }
    if (variable.type !== declared)
      throw new Error(`${name} is declared as ${variable.type} for another use.`);
    return [index === undefined ? variable.name : `${variable.name}[${index}]`, width];
  }

  return variables.placeEach((label) => {
    const { node, count, bit } = label.address;
    if (count > 1 || (bit ?? 0) >= WIDEST_WORD)
      throw new Error("A list, or a bit above 31, gets no variable. Declare it yourself.");
    const name = nameOf(node);
    if (name === undefined) {
      const own = variables.own(label);
      variables.loose.push(`Connect ${own} to ${OPCUA_NOTATION.format(label.address)}.`);
      return own;
    }
    const [term, width] = variableOf(label, name);
    return bit === undefined ? term : variables.bitIn(label, term, bit, width);
  });
}
