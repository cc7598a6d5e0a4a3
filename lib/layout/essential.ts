import type { Tag } from "../packml/tags/catalog";
import type { Role } from "./slot";

/**
 * What a new link starts with. Its bits keep clear of the ranges that GX Works2 takes for itself: as it is delivered,
 * and as Mitsubishi's PackML template sets it up.
 */
export const NEW_LAYOUT = {
  essentialOnly: true,
  bases: { commandBits: "M1500", statusBits: "M1502" },
} as const;

/** The groups of which no tag is essential to a PLC that is led. Listing one of them therefore moves no tag. */
export const EXTRA_GROUPS = [
  ...["Admin.Alarm", "Admin.AlarmHistory", "Admin.Warning", "Admin.Parameter"],
  ...["Admin.ModeCurrentTime", "Admin.ModeCumulativeTime"],
  ...["Admin.StateCurrentTime", "Admin.StateCumulativeTime"],
];

// Saved layouts depend on these patterns. A tag that is added to one would move the tags behind it.
const FOR_BOTH = [
  /^(Link|Command|Status)\.[^[]+$/,
  // A parameter's ID tells a spare gateway that the value beside it is set.
  /^(Command|Status)\.(?!.*Ingredients).*\.(ID|Value|ProductID|Number|ControlCmdNumber|CmdValue)$/,
  /^Admin\.StopReason\.(ID|Value|Category)$/,
  /^Admin\.Prod.*\.(Count|AccCount)$/,
];
const ESSENTIAL: Record<Role, readonly RegExp[]> = {
  lead: FOR_BOTH,
  // A PLC that is followed is also the source of the alarms and of the parameters' names.
  follow: [
    ...FOR_BOTH,
    /^Status\.Parameter\[\d+]\.(Name|Unit)$/,
    /^Admin\.(StopReason|Alarm\[\d+])\.(ID|Value|Message|Category)$/,
  ],
};

/** How many of a followed PLC's alarms the small layout has. Their numbers then take one request. */
export const SMALL_ALARM_LIST = 16;

/** The layout of every make but a MELSEC. Saved layouts depend on it. */
export function isInSmallLayout(tag: Tag, role: Role): boolean {
  const [, member, index] = tag.path;
  return isEssential(tag, role) && !(member === "Alarm" && Number(index) >= SMALL_ALARM_LIST);
}

/** Whether a PLC program acts on the tag, or supplies it. Texts, lists and times are only for showing. */
export function isEssential({ name }: Tag, role: Role): boolean {
  return ESSENTIAL[role].some((pattern) => pattern.test(name));
}
