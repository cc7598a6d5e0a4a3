import type { DataType, Point, Port, Span } from "./port";

export function isText(type: DataType): type is "STRING" | "WSTRING" {
  return type === "STRING" || type === "WSTRING";
}

export function isNumeric(type: DataType): boolean {
  return type !== "BOOL" && type !== "DATE" && !isText(type);
}

export function isScaled({ scale = 1, offset = 0 }: Pick<Point, "scale" | "offset">): boolean {
  return scale !== 1 || offset !== 0;
}

export function intersects(one: Span, other: Span): boolean {
  return one.memory === other.memory && one.start < other.end && other.start < one.end;
}

/** An untyped point, as one of this type. A point whose address has a type stays as it is, so check the result. */
export function usedAs<Own extends Point>(point: Own, type: DataType): Own {
  return point.isUntyped ? { ...point, type, isUntyped: false } : point;
}

/** The type that the PLC keeps the point in, as far as that is known now. */
export function typeOf(port: Pick<Port, "learntType">, point: Point): DataType {
  return port.learntType?.(point) ?? point.type;
}
