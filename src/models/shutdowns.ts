import type { Target } from './endpoint.js';

/** At OpenAI. It is also what OpenAI names as the successor of the models below. */
export const DEFAULT_MODEL = 'gpt-6-luna';

const SHUTDOWN_DATE = '2027-01-14';
const SHUTTING_DOWN = /^(ft:)?gpt-4(o|\.1)(-mini)?(-2024-(07-18|08-06|11-20)|-2025-04-14)?(:|$)/;

/** What to tell an operator who names the earlier default, or one of its family, at OpenAI. */
export function shutdownNotice({ vendor, model, modelSetting }: Target): string | undefined {
  if (vendor !== 'openai' || !SHUTTING_DOWN.test(model)) return undefined;
  return `OpenAI's shutdown date for ${model} is ${SHUTDOWN_DATE}. Set ${modelSetting} to a current model, such as ${DEFAULT_MODEL}.`;
}
