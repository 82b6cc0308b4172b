import type { AttachmentRef, LoadedAttachment } from '../attachments.js';
import type { CallOutcome } from '../tools/tool-call.js';

/** Fields that one provider needs back, such as signatures and reasoning. Only its adapter reads them. */
export interface Opaque {
  /** Names the provider that made them. No other is sent them. */
  source: string;
  data: unknown;
}

export interface ToolCall {
  /** The router's own id, from `newCallId`. A provider's id goes in `opaque`. */
  id: string;
  name: string;
  /** The text as it came. Before a call is replayed or stored, the router makes it valid JSON. */
  arguments: string;
  /** The reply was cut short, so the call must not run even if its arguments parse. */
  cutOff?: boolean;
  opaque?: Opaque;
}

/** An image or PDF for a model to look at. */
export interface ModelFile extends LoadedAttachment {
  /** It came with an earlier turn's message. */
  isEarlier: boolean;
}

export interface UserMessage {
  role: 'user';
  text: string;
  /** What the user attached. A model's adapter does not read these. */
  attachments?: readonly AttachmentRef[];
  /** The images and PDFs among them that a model is sent. Set in a model's request only, and never stored. */
  files?: readonly ModelFile[];
}

export interface AssistantMessage {
  role: 'assistant';
  text: string;
  calls: ToolCall[];
  /** The router made these calls ahead of the model. No provider is told. */
  prefetched?: true;
  opaque?: Opaque;
}

export interface ToolMessage {
  role: 'tool';
  callId: string;
  name: string;
  /** JSON text within the result limit: the result, or `{"error": {"code", "message"}}`. */
  content: string;
  /** The whole outcome, for rendering. Set in the current turn only, and never stored. */
  outcome?: CallOutcome;
}

/** The one message type inside the router. It is stored as JSON, so its fields are a storage format. */
export type Message = UserMessage | AssistantMessage | ToolMessage;
