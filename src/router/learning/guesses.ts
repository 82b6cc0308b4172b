import type { RegisteredTool } from '../../tools/registry.js';

/** A wrong guess at it does no harm. */
export function mayPrefetch(tool: RegisteredTool | undefined): boolean {
  const { readOnly, needsApproval, needsModel } = tool?.definition ?? {};
  return Boolean(readOnly) && !needsApproval && !needsModel;
}

/** Its result also needs no model to be told. */
export function mayTake(tool: RegisteredTool | undefined): boolean {
  return mayPrefetch(tool) && Boolean(tool?.definition.render);
}
