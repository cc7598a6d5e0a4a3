import { addedArea, ALL_BASES, areaLabel, type AnyBase } from "../../../lib/layout/bases";
import type { Offer } from "../../../lib/layout/offers";
import { parsePinned, stagesFor, type Stage } from "../../../lib/layout/pinned";
import type { Scheme } from "../../../lib/layout/scheme";
import { isRecord } from "../../../lib/packml/input";
import type { TagDimensions } from "../../../lib/packml/tags/table";
import { textOf } from "../../shared/editor/validators";
import { problemOf } from "./draft";

interface Saved {
  bases: unknown;
  pinned: unknown;
}

/** A field for the base of each area, and the box that pins the layout. */
export class BaseFields {
  private readonly inputs = new Map<string, JQuery>();
  private readonly pin = $("#plc-link-pinned");
  private readonly openedBases: string;
  /** Absent if the saved property cannot be read. It then stays as it is, until the box is unticked. */
  private readonly savedStages?: readonly Stage[];

  constructor(
    private readonly saved: Saved,
    isNew: boolean,
    private readonly dimensions: () => TagDimensions,
  ) {
    for (const [name, base] of Object.entries(ALL_BASES))
      this.addField(name, isRecord(saved.bases) ? saved.bases[name] : "", base.default || "/PLC/PackML");
    this.openedBases = JSON.stringify(this.bases());
    if (!problemOf(() => parsePinned(saved.pinned))) this.savedStages = parsePinned(saved.pinned);
    this.pin.prop("checked", this.savedStages?.length !== 0 || (isNew && saved.pinned !== undefined));
  }

  /** Call when the connection, the unit or the box may have changed. */
  showAreas({ bases, isPacked }: Scheme): void {
    const areas = this.stages().map((_, stage) => addedArea(stage));
    for (const [stage, area] of areas.entries())
      if (stage > 0 && !this.inputs.has(area)) this.addField(area, this.savedStages?.[stage]?.base, "needed");
    for (const [area, input] of this.inputs)
      input.parent().toggle(area in bases || (isPacked && areas.includes(area)));
    this.pin.parent().toggle(isPacked);
  }

  read(): Saved {
    const stages = this.stages().map(({ limits, modes }, stage) => {
      const base = textOf(this.inputs.get(addedArea(stage))?.val());
      return { limits, modes, ...(base && { base }) };
    });
    const keepsSaved = !this.savedStages && this.pin.is(":checked");
    return { bases: this.bases(), pinned: keepsSaved ? this.saved.pinned : stages };
  }

  fieldOf(area: AnyBase): JQuery {
    return this.inputs.get(area) as JQuery;
  }

  take(offer: Offer): void {
    for (const [area, base] of Object.entries(offer)) this.inputs.get(area)?.val(base);
  }

  /** Leaves a property that was not edited as it is, or absent. */
  saveTo(node: Saved): void {
    const { bases, pinned } = this.read();
    if (JSON.stringify(bases) !== this.openedBases) node.bases = bases;
    if (JSON.stringify(pinned) !== JSON.stringify(this.savedStages)) node.pinned = pinned;
  }

  private stages(): readonly Stage[] {
    return this.savedStages && this.pin.is(":checked") ? stagesFor(this.savedStages, this.dimensions()) : [];
  }

  private bases(): Record<string, string> {
    const typed = Object.keys(ALL_BASES).map((name) => [name, textOf(this.inputs.get(name)?.val())] as const);
    return Object.fromEntries(typed.filter(([, text]) => text));
  }

  private addField(name: string, value: unknown, placeholder: string): void {
    const input = $("<input>", { type: "text", name, placeholder }).val(textOf(value));
    $("<label>", { class: `plc-link-base-${name}` })
      .append($("<span>").text(areaLabel(name)), input)
      .appendTo("#plc-link-bases");
    this.inputs.set(name, input);
  }
}
