import type { Hooks } from 'tool-router';

const STARTS = [
  /https?:\S|www\.|\/\/\S/, // a bare address
  /(?<=\]\(\s{0,100})[^\s)]/, // the target of a Markdown link or image
  /(?<=^[^\n[]{0,100}\[[^\]]{1,1000}\]:\s{0,100})\S/, // the target of a Markdown reference
];
const LINK = new RegExp(`(?:${STARTS.map(({ source }) => source).join('|')})[^\\s<>"')\\]]*`, 'gim');

/**
 * Takes every link to another site out of a reply. Text planted in an order or a file can talk a model into a
 * phishing link, or into an image whose address carries the chat away. A page should still escape HTML.
 */
export function onlyLinksTo(site: string): Hooks {
  // With the slash, https://shop.example.other.example does not pass.
  const own = `${new URL(site).origin}/`;
  return {
    onReply: ({ text }) => ({
      text: text.replace(LINK, (link) => (link.startsWith(own) ? link : '[link removed]')),
    }),
  };
}
