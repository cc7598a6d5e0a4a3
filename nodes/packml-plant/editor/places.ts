/** The plant node whose dialog is open. Node-RED takes its fields out of the page while a config node's dialog lies on top. */
let open: { id: string; field: JQuery } | undefined;

export function noteOpenPlant(id: string, field: JQuery): void {
  open = { id, field };
}

export function noteClosedPlant(): void {
  open = undefined;
}

/** The places that will go to this database. One that is opened from a plant node's dialog is for the place typed there. */
export function placesFor(databaseId: string): unknown[] {
  const plants = RED.nodes.filterNodes({ type: "packml-plant" }) as {
    id: string;
    database?: string;
    place?: string;
  }[];
  const saved = plants.filter(({ id, database }) => database === databaseId && id !== open?.id);
  return [...saved.map(({ place }) => place), ...(open ? [open.field.val()] : [])];
}
