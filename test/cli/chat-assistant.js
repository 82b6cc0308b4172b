const tool = (name, rest) => ({
  name,
  description: `The ${name} tool.`,
  parameters: { type: 'object' },
  ...rest,
});

export default {
  name: 'bank',
  instructions: 'You help with payments.',
  tools: [
    tool('balance', { readOnly: true, execute: () => ({ euros: 12 }) }),
    tool('pay', { needsApproval: true, execute: ({ to }) => `paid ${to}` }),
    tool('echo', { readOnly: true, execute: ({ text }) => text }),
    tool('wait', { readOnly: true, execute: () => new Promise(() => {}) }),
    tool('count', {
      *execute() {
        yield { done: 1 };
        yield '\x9b2J';
        return 2;
      },
    }),
    tool('broken', { execute: () => Promise.reject(new Error('disk \x9b2J full')) }),
  ],
};
