import { lines } from '../lines.js';

export const noText = lines(`
give me some openers
i need an opener
write me 3 funny openers
can you do a few icebreakers for my match
help me message my new match
what should i say to her
what do i send him
need a first message for this girl
got a new match, help me start the conversation
write a flirty opening line
can you come up with conversation starters for someone
2 thoughtful openers please
pickup line pls
then write openers for her
also give me an opener for him
suggest a first message I could send
i matched with someone great, what should i write
there's a girl i really like on here, how do i open
matched with a cute guy today and need a line
i want to message this woman but i'm stuck
what should i open with
and some icebreakers
need a line for someone i like
an opener for this girl i matched with yesterday
give me a first message for a guy on bumble
flirty opener for my crush
icebreaker for someone cute
write something to send to a new match
then give me openers based on the new bio
then suggest a first message to send her
and write him an icebreaker
can i get some openers? i never know what to say
i matched with someone last night and i'm nervous, need a first line
`);
