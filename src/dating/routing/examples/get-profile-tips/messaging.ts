import { lines } from '../lines.js';

export const messaging = lines(`
how should i answer the prompts
messaging tips
texting advice pls
tips for first messages
any tips on openers in general
how do i keep a conversation going
my chats always die after a day, what am i doing wrong
why do people stop replying to me
how soon should i reply to a match
is double texting bad
how long should we chat before meeting up
how do i flirt over text
how can i be less boring in dms
what makes a first message work
is just saying hey a bad opener
i'm a dry texter, help
how to get more replies
nobody answers my messages, any advice
etiquette for messaging on bumble?
not openers, just advice on how to chat
share a few texting pointers too
plus tips on messaging
conversations keep dying on me
my matches stop responding, help
chats fizzle out after hello, why
how do i avoid being boring when i text people
how often should i message someone
how do i keep her interested over text
what do i do when the convo goes dry
help me get better at texting
she left me on read, should i message again
what should i never say in a first message
how do i write better openers myself
tips for texting a shy girl
any tricks for messaging someone who gives short answers
advice on chatting to someone older
matches never answer me
any messaging tips?
how do i keep the chat from getting stale
how do i deal with one word answers
how do i revive a dead conversation
how many messages before asking for a date
should i text first or wait
is it ok to use emojis when messaging
what kind of questions get replies
how do i come across well in messages
strategies for better conversations
coach me on texting
i freeze up when chatting, any advice
why do my openers never get a response
what's the right way to keep a conversation alive with a match
what is the polite way to end a chat
he takes days to reply, what should i do
how do i get better at openers
and some tips on texting
is it bad to answer straight away
is it ok to message first as a woman
is it too soon to ask for a date after two days of chatting
got pointers for my messages?
how can i be flirty and not creepy
how do i keep a chat interesting
how do i restart a chat that died
what do i do if she stops replying
my matches go quiet after a few messages, why
why don't my messages get answers
how fast should i respond
how long should my messages be
who should message first
rules for texting a new match
texting etiquette after a date
how do i flirt without being cheesy
how do i show interest over text
how do i get from chatting to a date
what topics should i avoid when chatting
advice on first messages in general
how do i turn someone down nicely over text
conversation tips please
help me be better at chatting
`);
