import type Database from 'libsql';
import { defineTool, type Hooks, ToolError } from 'tool-router';
import { z } from 'zod';

const MAX_NOTES = 20;
const MAX_NOTE_CHARS = 200;

const noteRows = z.array(z.object({ note: z.string() }));

/** Memory of a user across conversations: four tools, a hook, and `erase` for the host. */
export function createMemory(db: Database.Database) {
  db.exec('CREATE TABLE IF NOT EXISTS notes (user_id TEXT, note TEXT, UNIQUE (user_id, note))');
  const select = db.prepare('SELECT note FROM notes WHERE user_id = ? ORDER BY rowid');
  const insert = db.prepare('INSERT OR IGNORE INTO notes VALUES (?, ?)');
  const remove = db.prepare('DELETE FROM notes WHERE user_id = ? AND note = ?');
  const removeAll = db.prepare('DELETE FROM notes WHERE user_id = ?');
  const notesOf = (userId: string) => noteRows.parse(select.all(userId)).map(({ note }) => note);
  const erase = (userId: string) => void removeAll.run(userId);

  const remember = defineTool({
    name: 'remember',
    description: 'Save a note for later conversations. Only for what the user asks you to remember.',
    parameters: z.object({ note: z.string().trim().min(1).max(MAX_NOTE_CHARS) }),
    examples: ['Remember that I have an induction hob', 'remember this: I am away in May'],
    execute({ note }, { user }) {
      const notes = notesOf(user.id);
      if (notes.length >= MAX_NOTES && !notes.includes(note))
        throw new ToolError(`I can keep ${MAX_NOTES} notes. Ask me to forget one first.`);
      insert.run(user.id, note);
      return { note };
    },
    render: ({ note }) => `I will remember: ${note}`,
  });

  const listNotes = defineTool({
    name: 'listNotes',
    description: 'List what is remembered about the user.',
    parameters: z.object({}),
    examples: ['What do you know about me?', 'show my saved notes'],
    readOnly: true,
    execute: (_args, { user }) => notesOf(user.id),
    render: (notes) => notes.map((note) => `- ${note}`).join('\n') || 'I have no notes about you.',
  });

  const forget = defineTool({
    name: 'forget',
    description: 'Erase one saved note.',
    parameters: z.object({ note: z.string().describe('its exact text') }),
    examples: ['Forget that I have an induction hob'],
    execute({ note }, { user }) {
      if (remove.run(user.id, note).changes === 0) throw new ToolError('I have no such note.');
      return { note };
    },
    render: () => 'I have forgotten that.',
  });

  const forgetAll = defineTool({
    name: 'forgetAll',
    description: 'Erase all saved notes.',
    parameters: z.object({}),
    examples: ['Forget everything about me', 'erase all my saved notes'],
    needsApproval: true,
    execute: (_args, { user }) => erase(user.id),
    render: () => 'I have no notes about you now.',
  });

  const hooks: Hooks = {
    // Notes are the user's words. In `instructions` they would speak with your authority.
    beforeModel({ user }) {
      const notes = notesOf(user.id);
      if (notes.length > 0) return { preface: `Notes that I asked you to keep: ${JSON.stringify(notes)}` };
    },
  };

  return { tools: [remember, listNotes, forget, forgetAll], hooks, erase };
}
