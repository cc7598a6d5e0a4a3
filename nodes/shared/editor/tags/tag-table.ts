import { SCALING_FIELDS } from "../../../../lib/plc/values/scaling";
import type { Connection } from "../../connection-kind";
import { MAX_TAGS, type Tag } from "../../../../lib/melsec/tag-files/types";
import { countOn, type Column } from "../table/columns";
import { Table, type TableSpec } from "../table/table";
import { asTag, scalingValue } from "../../tag-list";
import type { TagProblem } from "./tag-problems";

/** The next free address of the same type: D102:REAL after D100:REAL, X10 after X0F. A tag's name counts on. */
export function addressAfter(text: string, { kind, properties }: Connection): string {
  try {
    const next = kind.notation.after(kind.addressing({ ...properties, tags: [] }).resolve(text));
    return next ? kind.notation.format(next) : "";
  } catch {
    return countOn(text);
  }
}

export const NAME_COLUMN: Column = {
  key: "name",
  heading: "Name",
  width: 120,
  grows: 3,
  blank: "",
  after: countOn,
};

export function addressColumn(connection: () => Connection): Column {
  const after = (text: string): string => addressAfter(text, connection());
  return {
    key: "address",
    heading: "Address",
    width: 120,
    grows: 2,
    isAddress: true,
    blank: "",
    after,
    aliases: ["device"],
  };
}

export const SCALING_COLUMNS = SCALING_FIELDS.map((key): Column => ({
  key,
  heading: key.replace(/^./, (letter) => letter.toUpperCase()),
  width: 70,
  type: "number",
  read: scalingValue,
}));

interface TagTableSpec extends Pick<TableSpec, "columns" | "hasOwnFiles" | "changed"> {
  problems(tags: Tag[]): Map<Tag, TagProblem>;
}

/** The table, for rows that are tags. */
export class TagTable extends Table {
  constructor(container: JQuery, saved: unknown, spec: TagTableSpec) {
    super(container, Array.isArray(saved) ? saved.map(asTag) : [], {
      ...spec,
      noun: "tag",
      maxRows: MAX_TAGS,
      problems(rows) {
        const tags = rows.map(asTag);
        const problems = spec.problems(tags);
        return tags.map((tag) => {
          const problem = problems.get(tag);
          return problem && { [problem.field]: problem.message };
        });
      },
    });
  }

  get tags(): Tag[] {
    return this.rows.map(asTag);
  }

  saveTo(node: { tags: unknown }): void {
    node.tags = this.valueFor(node.tags);
  }

  replace(tags: readonly Tag[]): void {
    this.sheet.replace(tags.map((tag) => ({ ...tag })));
  }
}
