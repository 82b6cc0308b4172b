import { preview } from '../../logger.js';
import type { Message } from '../../models/message.js';
import type { ToolChoice } from '../../models/model.js';
import { messagesOf } from '../history/progress.js';
import { askLadder, providerRungs, type Question, type Rung, type Served } from '../ladder.js';
import type { CallRunner } from './call-runner.js';
import { answerLocally } from './local-answer.js';
import type { Turn } from './turn.js';

const CUT_NOTICE =
  'The start of this conversation is no longer shown to you. If you need something from it, ask the user.';

/** The turn's next step from the ladder: first model, second model, embedded router, apology. */
export async function askModel(turn: Turn, calls: CallRunner): Promise<Served> {
  const toolChoice = toolChoiceOf(turn);
  const providers = turn.fastPath === 'taken' ? [] : workingProviders(turn);
  if (providers.length > 0 && toolChoice !== 'none') {
    await turn.offer.shortlist(turn.opened.message, turn.messages(), turn.deadline.signal);
  }
  const question = questionOf(turn, toolChoice);
  question.onEvent = (event) => {
    if (event.type === 'call_ready') calls.startEarly(event.call);
    // Typed output is held back until it has been checked.
    else if (event.type === 'text' && !turn.opened.outputSchema) turn.text.draft(event.text);
    else if (event.type === 'reset') {
      turn.text.dropDraft();
      calls.dropEarly();
    }
  };
  const served = (await askLadder(providers, question, turn.ledger)) ?? (await answerLocally(turn, question));
  // Whatever a rung sends, a round without tools ends the turn.
  if (toolChoice === 'none') served.message = { ...served.message, calls: [] };
  return served;
}

/** Asks the providers alone, without tools, to correct the turn's last reply. */
export function askForCorrection(turn: Turn, corrections: readonly Message[]): Promise<Served | undefined> {
  return askLadder(workingProviders(turn), questionOf(turn, 'none', corrections), turn.ledger);
}

/** The turn's results in words, with no model, and although the turn's own signal has aborted. */
export function renderResults(turn: Turn): Promise<Served> {
  return answerLocally(turn, { ...questionOf(turn, 'none'), signal: new AbortController().signal });
}

export function logDecision({ ledger, round }: Turn, { message, servedBy }: Served): void {
  if (message.calls.length > 0) {
    ledger.log.info('Routed', { round, servedBy, tools: message.calls.map(({ name }) => preview(name)) });
  } else if (round === 1) {
    ledger.log.info('Direct reply', { servedBy, reply: preview(message.text) });
  }
}

function workingProviders({ services, failedModels }: Turn): Rung[] {
  return providerRungs(services.providers).filter(({ model }) => !failedModels.has(model));
}

function toolChoiceOf({ opened: { request, progress }, round, services, ledger }: Turn): ToolChoice {
  const { MAX_TOOL_ROUNDS } = services.settings;
  if (round > MAX_TOOL_ROUNDS) {
    const message = `The limit of ${MAX_TOOL_ROUNDS} tool rounds was reached, so the answer may be incomplete.`;
    ledger.warn({ code: 'max_tool_rounds', message });
    return 'none';
  }
  // A caller that brings its own tools' results chooses anew for the round after them.
  const isFirst = progress.rounds.at(-1)?.slots.some((slot) => slot.caller) ?? true;
  return isFirst ? (request.toolChoice ?? 'auto') : 'auto';
}

function questionOf(turn: Turn, toolChoice: ToolChoice, corrections: readonly Message[] = []): Question {
  const { services, opened, offer, caller, round } = turn;
  const { instructions, temperature } = services.assistant;
  const tools = toolChoice === 'none' ? [] : offer.specs(toolChoice);
  const messages = () => [...turn.messages(), ...corrections];
  return {
    request: {
      instructions: [
        instructions,
        offer.lockedNotice(),
        caller?.instructions,
        opened.window.isCut && CUT_NOTICE,
      ]
        .filter(Boolean)
        .join('\n\n'),
      messages: messages(),
      tools,
      toolChoice: toolChoice === 'required' && tools.length === 0 ? 'auto' : toolChoice,
      parallelToolCalls: opened.request.parallelToolCalls,
      temperature: caller?.temperature ?? (round === 1 ? temperature?.routing : temperature?.reply),
      maxOutputTokens: caller?.maxOutputTokens,
      outputSchema: opened.outputSchema?.json,
      stream: opened.request.stream ?? false,
      userId: turn.user.id,
    },
    signal: turn.deadline.signal,
    until: turn.modelsUntil,
    purpose: { round, offered: tools.map(({ name }) => name) },
    shrink: () => (opened.window.shrink(messagesOf(turn.progress, { live: true })) ? messages() : undefined),
    onFailure: ({ model }) => turn.failedModels.add(model),
  };
}
