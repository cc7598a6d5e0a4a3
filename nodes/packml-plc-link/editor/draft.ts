import { buildLayout, type Layout } from "../../../lib/layout/layout";
import type { Scheme } from "../../../lib/layout/scheme";
import type { SeriesName } from "../../../lib/melsec/series";
import { isRecord } from "../../../lib/packml/input";
import { TagCatalog } from "../../../lib/packml/tags/catalog";
import { DEFAULT_LIMITS, MAX_TAGS } from "../../../lib/packml/tags/limits";
import { countTags, type TagDimensions } from "../../../lib/packml/tags/table";
import type { Point } from "../../../lib/plc/port";
import { effectiveSettings, connectionDraftOf } from "../../melsec-connection/editor/connection-draft";
import { draftModes } from "../../packml-unit/editor/draft";
import { limitsProblem } from "../../packml-unit/editor/limit-fields";
import { connectionOf } from "../../shared/editor/tags/connection-tags";
import { layoutOptionsOf, schemeOf, type Properties } from "../settings";

/** A config node as the editor now holds it, deployed or not. */
function configNode(id: unknown): Record<string, unknown> {
  return (RED.nodes.node(String(id)) as Record<string, unknown> | null) ?? {};
}

export function seriesOf({ connection }: Properties): SeriesName {
  return effectiveSettings(connectionDraftOf(configNode(connection))).series;
}

/** With no connection, that of a MELSEC. */
export function schemeOfDraft(draft: Properties): Scheme {
  const { kind, properties } = connectionOf(draft.connection);
  return schemeOf(kind.type, kind.addressing(properties), seriesOf(draft));
}

/** Sizes that the unit's own dialog refuses count as the defaults. */
export function dimensionsOfUnit(saved: Properties): TagDimensions {
  const sizes = isRecord(saved.limits) && !limitsProblem(saved.limits) ? Object.entries(saved.limits) : [];
  const given = sizes.flatMap(([name, size]): [string, number][] =>
    size === "" ? [] : [[name, Number(size)]],
  );
  const dimensions = {
    limits: { ...DEFAULT_LIMITS, ...Object.fromEntries(given) },
    modes: draftModes(saved.modes),
  };
  return countTags(dimensions) > MAX_TAGS ? { ...dimensions, limits: DEFAULT_LIMITS } : dimensions;
}

export function dimensionsOf({ unit }: Properties): TagDimensions {
  return dimensionsOfUnit(configNode(unit));
}

export function catalogOf(draft: Properties): TagCatalog {
  return TagCatalog.of(dimensionsOf(draft));
}

/** The layout that these properties would give at deploy. Throws what the node would. */
export function layoutOf(draft: Properties): Layout<Point> {
  return buildLayout(catalogOf(draft), schemeOfDraft(draft), layoutOptionsOf(draft));
}

/** What `check` throws, for a validator. */
export function problemOf(check: () => unknown): string | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}
