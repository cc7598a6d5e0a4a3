import { language } from "../language";

export type Query = Readonly<Record<string, string | number | undefined>>;

export const ownPath = (): string => location.pathname.replace(/\/$/, "");

/** A route's address. With a query it names the page's language too, for the titles in a file. */
export function urlOf(route: string, query?: Query): string {
  const url = new URL(`${location.origin}${ownPath()}/${route}`);
  const given = Object.entries<Query[string]>(query ? { language: language(), ...query } : {});
  for (const [name, value] of given) if (value !== undefined) url.searchParams.set(name, String(value));
  return url.href;
}

/** Another panel of this Node-RED. A proxy may have put something in front of both paths. If it has changed this page's, the other is unknown. */
export function addressOfPanel(path: string | null, pagePath: string): string | undefined {
  const own = pagePath.replace(/\/$/, "");
  if (path === null || !ownPath().endsWith(own)) return undefined;
  return `${ownPath().slice(0, ownPath().length - own.length)}${path}/${location.search}`;
}
