import {
  type BindingLayout,
  bindingLayout,
  flagStructures,
  type TagNames,
} from "../../../lib/binding/layout";
import { connectionOf, connectionTags } from "./tags/connection-tags";
import { isEnvironmentVariable } from "./tags/tag-problems";
import { adminRequest } from "./admin-request";
import { wordsView } from "./module-words";
import { offerNames } from "./offer-names";
import { browseButton } from "./opcua/picker";

const REFRESH_MS = 500;

interface LiveValues {
  values?: Record<string, unknown>;
  note?: string;
}

let lastAsked: { key: string; tags: unknown; names: TagNames } | undefined;

/** Every module is validated when the editor loads, and most name the same connection. */
function tagNamesOf(id: string): TagNames {
  const found = connectionOf(id).properties;
  const key = JSON.stringify([id, Object.values(found).filter((value) => typeof value !== "object")]);
  if (lastAsked?.key !== key || lastAsked.tags !== found.tags)
    lastAsked = { key, tags: found.tags, names: connectionTags(id, "read") };
  return lastAsked.names;
}

/** A list's entry for "none" has the value _ADD_. */
const textOf = (value: unknown): string =>
  (typeof value === "string" && value !== "_ADD_") || typeof value === "number" ? String(value).trim() : "";

/** Nothing for a module that is not bound, or whose connection or address is not known here. Throws if the binding is not valid. */
function layoutOf(connection: unknown, plcAddress: unknown): BindingLayout | undefined {
  const [id, address] = [textOf(connection), textOf(plcAddress)];
  if (id === "" && address !== "")
    throw new Error("Choose the connection that this address is on, or remove the address.");
  if (id === "" || isEnvironmentVariable(address) || (address !== "" && !RED.nodes.node(id)))
    return undefined;
  return bindingLayout(address, tagNamesOf(id));
}

export function bindingProblem(connection: unknown, plcAddress: unknown): string | undefined {
  try {
    layoutOf(connection, plcAddress);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** The part of a module's dialog that binds it, with the live values at its address. */
export class BindingFields {
  private readonly connectionField = $("#node-input-connection");
  private readonly addressField = $("#node-input-plcAddress");
  private readonly timer = setInterval(() => void this.refresh(), REFRESH_MS);
  private isAsking = false;
  private shown = "";

  constructor() {
    offerNames(this.addressField, () => flagStructures(tagNamesOf(textOf(this.connection)).names));
    this.addressField.after(browseButton(this.addressField));
    this.connectionField.add(this.addressField).on("change", () => this.edited());
    // Node-RED checks a field at keys and at changes, but not when text is dropped or picked into it.
    this.addressField.on("input", () => this.addressField.trigger("change"));
    this.edited();
  }

  get connection(): unknown {
    return this.connectionField.val();
  }

  close(): void {
    clearInterval(this.timer);
  }

  private get place(): { connection: string; plcAddress: string } {
    return { connection: textOf(this.connection), plcAddress: textOf(this.addressField.val()) };
  }

  private edited(): void {
    const { place } = this;
    if (this.shown === JSON.stringify(place)) return;
    this.shown = JSON.stringify(place);
    $("#packml-module-binding").toggle(place.connection !== "" || place.plcAddress !== "");
    this.addressField.attr(
      "placeholder",
      `${connectionOf(place.connection).kind.samples.module}, or a structure's name`,
    );
    this.show({});
    void this.refresh();
  }

  private show({ values, note = "" }: LiveValues): void {
    const problem = bindingProblem(this.connection, this.addressField.val());
    const layout = problem ? undefined : layoutOf(this.connection, this.addressField.val());
    $("#packml-module-words")
      .empty()
      .append(layout ? wordsView(layout, connectionOf(this.connection).kind.notation, values) : []);
    $("#packml-module-note")
      .text(problem ?? note)
      .toggleClass("packml-problem", problem !== undefined);
  }

  private async refresh(): Promise<void> {
    const { place, shown } = this;
    // A dialog can go with no word to its node, as when the editor takes over newer flows.
    if (!document.contains(this.addressField[0] ?? null)) {
      this.close();
      return;
    }
    const isReadable =
      !bindingProblem(place.connection, place.plcAddress) && layoutOf(place.connection, place.plcAddress);
    if (!isReadable) this.show({});
    if (!isReadable || this.isAsking) return;
    this.isAsking = true;
    const live = await adminRequest<LiveValues>("packml/binding", place).catch((error: unknown) => ({
      note: (error as Error).message,
    }));
    this.isAsking = false;
    if (this.shown === shown && document.contains(this.addressField[0] ?? null)) this.show(live);
  }
}
