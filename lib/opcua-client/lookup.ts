// Finds the node that an address names, and what it holds.
import { PlcError } from "../plc/errors";
import { escapeName, isPath, stepsOf, type PathStep } from "./address";
import { addressError, statusError } from "./failures";
import type { Ask } from "./line";
import { valueOf, type Server } from "./server";
import { isGood, type Child, type NodeRead, type NodeValue } from "./session";

export interface Variable {
  readonly nodeId: string;
  /** Built in, such as Int16. "Null" while the server has not said. */
  type: string;
  readonly isArray: boolean;
  /** By what the server says of this user's rights. Only a write can tell for sure. */
  readonly isWritable: boolean;
  /** False for a server that takes a write of one element for the whole array. */
  readonly takesIndex: boolean;
}

export const OBJECTS_FOLDER = "i=85";
const CURRENT_WRITE = 2;
/** By the number of their node. An enumeration travels as an Int32. */
const BUILT_IN =
  "Null Boolean SByte Byte Int16 UInt16 Int32 UInt32 Int64 UInt64 Float Double String DateTime".split(" ");
const ENUMERATION = "i=29";

/** By a variable's UserAccessLevel. */
export const allowsWrite = (level: NodeValue | undefined): boolean =>
  (Number(level?.value) & CURRENT_WRITE) !== 0;

function declaredType(dataType: NodeValue | undefined): string {
  const nodeId = String(dataType?.value);
  return nodeId === ENUMERATION ? "Int32" : (BUILT_IN[Number(/^i=(\d+)$/.exec(nodeId)?.[1])] ?? "Null");
}

function whyNoVariable({ status }: NodeValue): PlcError | undefined {
  if (/^BadNodeId/.test(status.name)) return statusError({ ...status, name: "BadNodeIdUnknown" });
  if (status.name !== "BadAttributeIdInvalid") return undefined;
  return addressError("This is a folder or an object. Name one of its variables.");
}

/** The children of one node, by their names. */
type Folder = Map<string, Child[]>;

function childIn(folder: Folder, { name, namespace }: PathStep): string | PlcError {
  const named = folder.get(name) ?? [];
  const [child, other] = named.filter((each) => namespace === undefined || each.namespace === namespace);
  if (!child)
    return addressError(`The server has no "${name}" there. Check its spelling and its letter case.`);
  if (!other) return child.nodeId;
  return addressError(
    `Two nodes are named "${name}". Write ${child.namespace}:${escapeName(name)}, or the node id.`,
  );
}

/** It remembers what it has browsed, so make a new one to see changes. */
export class Lookup {
  private readonly folders = new Map<string, Folder | PlcError>();

  constructor(private readonly server: Server) {}

  /** For each node id or browse path. All paths share their requests, level by level. */
  async nodeIds(ask: Ask, nodes: readonly string[]): Promise<(string | PlcError)[]> {
    const walks = nodes.map((node) =>
      isPath(node) ? { at: OBJECTS_FOLDER, steps: stepsOf(node) } : { at: this.numbered(node), steps: [] },
    );
    for (;;) {
      const walking = walks.filter(({ at, steps }) => typeof at === "string" && steps.length > 0);
      if (walking.length === 0) return walks.map(({ at }) => at);
      const folders = await this.foldersOf(
        ask,
        walking.map(({ at }) => at as string),
      );
      for (const walk of walking) {
        const folder = folders.get(walk.at as string) as Folder | PlcError;
        walk.at = folder instanceof PlcError ? folder : childIn(folder, walk.steps.shift() as PathStep);
      }
    }
  }

  /** By node id or browse path. */
  async variables(ask: Ask, nodes: readonly string[]): Promise<Map<string, Variable | PlcError>> {
    const texts = [...new Set(nodes)];
    const places = await this.nodeIds(ask, texts);
    const ids = [...new Set(places.filter((place) => typeof place === "string"))];
    const values = await this.server.read(ask, ids.map(valueOf));
    const found = new Map<string, Variable | PlcError>();
    const present: { nodeId: string; value: NodeValue; at: number }[] = [];
    const questions: NodeRead[] = [];
    for (const [place, nodeId] of ids.entries()) {
      const value = values[place] as NodeValue;
      const error = whyNoVariable(value);
      if (error) {
        found.set(nodeId, error);
        continue;
      }
      present.push({ nodeId, value, at: questions.length });
      questions.push({ nodeId, attribute: "DataType" }, { nodeId, attribute: "UserAccessLevel" });
      if (Array.isArray(value.value)) questions.push({ ...valueOf(nodeId), index: 0 });
    }
    const answers = await this.server.read(ask, questions);
    for (const { nodeId, value, at } of present) {
      const [dataType, access, first] = answers.slice(at, at + 3);
      const isArray = Array.isArray(value.value);
      found.set(nodeId, {
        nodeId,
        // The value's own type also serves for a maker's subtype, such as WORD.
        type: value.type === "Null" ? declaredType(dataType) : value.type,
        isArray,
        isWritable: allowsWrite(access),
        takesIndex: isArray && Array.isArray(first?.value) && first.value.length === 1,
      });
    }
    const variableAt = (place: string | PlcError): Variable | PlcError =>
      typeof place === "string" ? (found.get(place) as Variable | PlcError) : place;
    return new Map(places.map((place, at) => [texts[at] as string, variableAt(place)]));
  }

  /** For each array, the nodes that a PLC has given its elements, by the PLC's own numbers. Often there are none. */
  async elements(ask: Ask, arrays: readonly string[]): Promise<Map<string, Map<number, string> | PlcError>> {
    const numbered = (folder: Folder): Map<number, string> =>
      new Map(
        [...folder].flatMap(([name, [child]]) => {
          const digits = /(?:^|\[)(-?\d+)\]?$/.exec(name)?.[1];
          return digits && child ? [[Number(digits), child.nodeId] as const] : [];
        }),
      );
    const folders = await this.foldersOf(ask, arrays);
    return new Map(
      [...folders].map(([id, folder]) => [id, folder instanceof PlcError ? folder : numbered(folder)]),
    );
  }

  private async foldersOf(ask: Ask, nodeIds: readonly string[]): Promise<Map<string, Folder | PlcError>> {
    const { folders } = this;
    const wanted = [...new Set(nodeIds)];
    const unknown = wanted.filter((id) => !folders.has(id));
    for (const [at, { status, children }] of (await this.server.browse(ask, unknown)).entries()) {
      const folder: Folder = new Map();
      for (const child of children) {
        // Two references may lead to one node.
        const namesakes = folder.get(child.name)?.filter(({ nodeId }) => nodeId !== child.nodeId) ?? [];
        folder.set(child.name, [...namesakes, child]);
      }
      folders.set(unknown[at] as string, isGood(status) ? folder : statusError(status));
    }
    return new Map(wanted.map((id) => [id, folders.get(id) as Folder | PlcError]));
  }

  private numbered(node: string): string | PlcError {
    const [, uri, id] = /^nsu=([^;]+);(.*)$/s.exec(node) ?? [];
    if (uri === undefined) return node;
    const index = this.server.namespaces.indexOf(uri);
    if (index < 0)
      return addressError(`The server has no namespace ${uri}. Test connection lists those that it has.`);
    return `ns=${index};${id ?? ""}`;
  }
}
