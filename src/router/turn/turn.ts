import type { Span } from '@opentelemetry/api';
import { withFields } from '../../logger.js';
import type { AssistantMessage, Message } from '../../models/message.js';
import type { Model } from '../../models/model.js';
import type { TurnFact } from '../../store/store.js';
import type { RegisteredTool } from '../../tools/registry.js';
import type { Schema } from '../../tools/schema.js';
import type { User } from '../../tools/tool.js';
import { HISTORY_CUT, type ServedBy, type TurnEvent } from '../answer.js';
import type { Catalogue } from '../catalogue.js';
import type { CallerContext, ChatRequest, EngineChatOptions } from '../chat-request.js';
import { Deadline } from '../deadline.js';
import type { GateScope } from '../gate/gate-scope.js';
import { messagesOf, type Progress } from '../history/progress.js';
import type { TurnContents, TurnIdentity } from '../history/stored-turn.js';
import type { HistoryWindow } from '../history/window.js';
import { reserveOf } from '../ladder.js';
import { errorFields } from '../observe/error-fields.js';
import { Ledger } from '../observe/ledger.js';
import { startTurnSpan } from '../observe/spans.js';
import type { Services } from '../services.js';
import { Offer } from './offer.js';
import { ReplyText } from './reply-text.js';

/** A turn as it stands when a request takes it up: new, or resumed with answers to its waiting calls. */
export interface OpenedTurn {
  identity: TurnIdentity;
  /** Of the next write. */
  revision: number;
  message: string;
  /** For a resumed turn, with the options that it began with. */
  request: ChatRequest;
  outputSchema: Schema | undefined;
  catalogue: Catalogue;
  window: HistoryWindow;
  progress: Progress;
  /** What a resumed turn's earlier requests left. */
  earlier?: TurnContents;
}

/** The live state of one request's work on a turn. */
export class Turn implements GateScope {
  readonly services: Services;
  readonly opened: OpenedTurn;
  readonly user: User;
  readonly conversationId: string;
  readonly caller: CallerContext | undefined;
  readonly rehearsal: GateScope['rehearsal'];
  readonly startedAt = performance.now();
  readonly deadline: Deadline;
  readonly modelsUntil: number;
  readonly failedModels = new Set<Model>();
  readonly ledger: Ledger<Span>;
  readonly offer: Offer;
  readonly text = new ReplyText((event) => this.emit(event));
  fastPath: TurnFact['fastPath'] = null;
  readonly #onEvent: EngineChatOptions['onEvent'];

  constructor(services: Services, opened: OpenedTurn, options: EngineChatOptions & { user: User }) {
    const { settings, assistant, monitor } = services;
    const { conversationId, turnId, createdAt } = opened.identity;
    this.services = services;
    this.opened = opened;
    this.user = options.user;
    this.conversationId = conversationId;
    this.caller = options.caller;
    this.rehearsal = options.rehearsal;
    this.#onEvent = options.onEvent;
    this.deadline = new Deadline(settings.TURN_TIMEOUT_MS, options.signal);
    this.modelsUntil = this.deadline.at - reserveOf(settings.TURN_TIMEOUT_MS);
    this.ledger = new Ledger({
      log: withFields(services.log, { requestId: options.requestId, conversationId, turnId }),
      origin: createdAt,
      span: startTurnSpan(assistant.name, conversationId, turnId),
      monitor,
    });
    for (const warning of opened.earlier?.view.warnings ?? []) this.ledger.warn(warning, { logged: true });
    if (opened.window.isCut) this.ledger.warn(HISTORY_CUT, { logged: true });
    this.offer = new Offer({
      catalogue: opened.catalogue,
      user: this.user,
      maxTools: settings.MAX_TOOLS_PER_REQUEST,
      callerTools: options.caller?.tools ?? [],
      ledger: this.ledger,
    });
  }

  get progress(): Progress {
    return this.opened.progress;
  }

  /** The round that the next model call opens, from 1. */
  get round(): number {
    return this.progress.rounds.length + 1;
  }

  /** What a model is sent: the window, then the turn so far. */
  messages(): Message[] {
    return this.opened.window.with(messagesOf(this.progress, { live: true }));
  }

  findTool = (name: string): RegisteredTool | undefined => this.offer.find(name);

  toolNames = (): string[] => this.offer.specs().map(({ name }) => name);

  emit(event: TurnEvent): void {
    const { conversationId, turnId, userId } = this.opened.identity;
    if (this.#onEvent) this.#tell(() => this.#onEvent?.(event));
    if (this.services.onEvent)
      this.#tell(() => this.services.onEvent?.(event, { conversationId, turnId, userId }));
  }

  #tell(listener: () => unknown): void {
    const report = (error: unknown) => this.ledger.log.error('An event listener threw', errorFields(error));
    try {
      const result = listener();
      if (result instanceof Promise) result.catch(report);
    } catch (error) {
      report(error);
    }
  }
}

/** How a request's work on a turn ends. */
export interface Ending {
  /** The transcript's last message. */
  closing: AssistantMessage;
  servedBy: ServedBy;
  /** The value that passed `responseSchema`. */
  output?: unknown;
}

export const said = (text: string): AssistantMessage => ({ role: 'assistant', text, calls: [] });
