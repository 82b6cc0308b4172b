import { lines } from '../lines.js';

export const noText = lines(`
rewrite my bio please
can you fix my bio for me
i need a new bio
write me a bio
help me with my bio
make my bio more sincere
could you make my about me more adventurous?
my bio is terrible, please rewrite it
I'd like my profile text reworded
can you spruce up my hinge bio
my bio needs work
i want a wittier bio
would you edit my bio if i send it
now rewrite it
make it better
then improve it
write a sincere version
also give it a more intellectual tone
write a funnier one
do a witty rewrite too
give me an improved version
polish it
my bio is so boring lol, can you fix it
my bio is awful haha please help
my bio is really bad and i need a new one
my bio is kinda lame, rewrite it?
ugh my bio is trash. redo it for me
my bio feels stale, give me something fresh
how do i fix it
how would you improve it
fix it for me
can you make that one better
my bio could do with some help
make my bio sound cleverer for hinge
give my bio a sincere makeover
first rewrite my bio
if it's weak, rewrite it
then give me a better version
then polish the wording
can you redo my bio? i'm sick of it
my bio is so dull it hurts, can you make it adventurous
`);
