import { adminRequest } from "../../shared/editor/admin-request";

interface Taken {
  id: string;
  place: string;
  holder: string;
  isSilent: boolean;
}

const OUTCOME = "Its rows stay, and a new gateway sends nothing for the time that they cover.";

function offer({ id, place, holder, isSilent }: Taken): JQuery {
  const advice = isSilent
    ? "That one is silent. Take over if this gateway replaces it."
    : "That one has sent within the last minute. If it is another machine, give this one a place of its own. Take over only if this gateway replaces it.";
  const text = $("<p>", { role: "status" }).text(
    `In the database, ${place} belongs to another gateway or history, on ${holder}. ${advice} ${OUTCOME}`,
  );
  const button = $("<button>", { type: "button", class: "red-ui-button" }).text("Take over");
  button.on("click", () => {
    button.prop("disabled", true);
    adminRequest("packml-plant/take-over", { id, place, holder }).then(
      () => {
        text.text(`This gateway now sends the records of ${place}.`);
        button.remove();
      },
      (error: unknown) => {
        text.text((error as Error).message);
        button.prop("disabled", false);
      },
    );
  });
  return $("<div>", { class: "form-tips" })
    .css({ marginBottom: 12, overflowWrap: "anywhere" })
    .append(text, button);
}

/** Shows nothing unless the deployed node is turned away. A node in a subflow runs once for each instance. */
export function offerTakeOver(nodeId: string, below: JQuery): void {
  const isOwn = ({ id }: Taken): boolean => id === nodeId || id.endsWith(`-${nodeId}`);
  adminRequest<Taken[]>("packml-plant/taken").then(
    (taken) => below.after(taken.filter(isOwn).map(offer)),
    // The node's status still tells.
    () => undefined,
  );
}
