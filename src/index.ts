export type { XmlErrorCode, XmlWarningCode } from "./common/codes.ts";
export type { XmlWarning } from "./common/errors.ts";
export { XmlError, XmlLimitError, XmlRecordError, XmlSyntaxError } from "./common/errors.ts";
export type { Limits } from "./common/limits.ts";
export type * from "./events/types.ts";
