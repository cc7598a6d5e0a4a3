// Between node-opcua's objects and the plain data of session.ts.
import {
  DataType,
  NodeClass,
  NumericRange,
  VariantArrayType,
  type BrowseResult,
  type DataValue,
  type LocalizedText,
  type NodeId,
  type StatusCode,
  type VariantOptions,
} from "node-opcua";
import type { Children, NodeValue, NodeWrite, Scalar, Status } from "../session";

const HAS_PROPERTY = 46;

export const statusOf = ({ value, name }: StatusCode): Status => ({ code: value >>> 0, name });

export const rangeOf = (index: number | undefined): NumericRange | undefined =>
  index === undefined ? undefined : new NumericRange(index);

/** Without the server and the namespace's URI, which an expanded node id would add. */
function textOf({ namespace, identifierType, value }: NodeId): string {
  const id = Buffer.isBuffer(value) ? value.toString("base64") : String(value);
  return `${namespace === 0 ? "" : `ns=${namespace};`}${" isgb".charAt(identifierType)}=${id}`;
}

function scalarOf(type: DataType, value: unknown): Scalar | undefined {
  if (type >= DataType.Boolean && type <= DataType.UInt32) return value as Scalar;
  switch (type) {
    case DataType.Float:
    case DataType.Double:
      return value as number;
    case DataType.Int64:
    case DataType.UInt64: {
      const [high, low] = value as [number, number];
      const bits = (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
      return type === DataType.Int64 ? BigInt.asIntN(64, bits) : bits;
    }
    case DataType.String:
      return (value as string | null) ?? "";
    case DataType.LocalizedText:
      return (value as LocalizedText | null)?.text ?? "";
    case DataType.DateTime:
      return (value as Date | null)?.getTime() ?? 0;
    case DataType.NodeId:
      return textOf(value as NodeId);
    default:
      return undefined;
  }
}

export function nodeValueOf({
  statusCode,
  value: { dataType, arrayType, value, dimensions },
}: DataValue): NodeValue {
  const known = { status: statusOf(statusCode), type: DataType[dataType] };
  if (arrayType === VariantArrayType.Scalar) return { ...known, value: scalarOf(dataType, value) };
  if ((dimensions?.length ?? 0) > 1) return known;
  const list = Array.from((value as ArrayLike<unknown> | null) ?? [], (one) => scalarOf(dataType, one));
  return list.includes(undefined) ? known : { ...known, value: list as Scalar[] };
}

export function variantOf({ type, value, index }: NodeWrite): VariantOptions {
  const dataType = DataType[type as keyof typeof DataType];
  const one =
    typeof value === "bigint"
      ? [Number(BigInt.asUintN(32, value >> 32n)), Number(BigInt.asUintN(32, value))]
      : dataType === DataType.DateTime
        ? new Date(value as number)
        : value;
  return index === undefined
    ? { dataType, arrayType: VariantArrayType.Scalar, value: one }
    : { dataType, arrayType: VariantArrayType.Array, value: [one] };
}

export function childrenOf({ statusCode, references, continuationPoint }: BrowseResult): Children {
  const children = (references ?? [])
    .filter(({ nodeId }) => nodeId.serverIndex === 0 && !nodeId.namespaceUri)
    .filter(({ referenceTypeId: { namespace, value } }) => namespace !== 0 || value !== HAS_PROPERTY)
    .map(({ nodeId, browseName, nodeClass }) => ({
      nodeId: textOf(nodeId),
      name: browseName.name ?? "",
      namespace: browseName.namespaceIndex,
      // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-comparison -- node-opcua declares this enum twice.
      isVariable: nodeClass === NodeClass.Variable,
    }));
  // Its type leaves out that it may be null.
  const next = (continuationPoint as Buffer | null)?.toString("base64");
  return { status: statusOf(statusCode), children, ...(next && { next }) };
}
