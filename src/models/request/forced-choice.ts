import type { ToolChoice } from '../model.js';

/** Whether a call to this tool fits the choice. */
export function permits(choice: ToolChoice, name: string): boolean {
  return typeof choice === 'object' ? choice.name === name : choice !== 'none';
}

/** A forced choice in words, for a model whose server refuses or ignores the parameter. */
export function demandOf(choice: ToolChoice): string {
  return `You must now call ${typeof choice === 'object' ? `the tool ${choice.name}` : 'one of the tools'}.`;
}
