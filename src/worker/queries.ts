import { languageQueries } from "../language/queries";
import { pictureQueries } from "../picture/queries";

/** The questions that a worker answers about a loaded file. Each takes the file and a payload, and gives plain data. */
export const queries = { ...languageQueries, ...pictureQueries };

type Queries = typeof queries;
export type QueryKind = keyof Queries & string;
export type QueryPayload<Kind extends QueryKind> =
  Parameters<Queries[Kind]> extends [unknown, infer Payload] ? Payload : null;
export type QueryAnswer<Kind extends QueryKind> = Awaited<ReturnType<Queries[Kind]>>;
