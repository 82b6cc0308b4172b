import { lines } from '../lines.js';

export const noText = lines(`
can you check a message for me
is my message safe to send
is this a scam
i want to know if a text i got is dodgy
check something before i send it?
he sent me something creepy, can you take a look
can you tell if this dm is appropriate
i think my match might be a scammer, can you check what he wrote
run a safety check
is it ok to send
moderate my message
then check that it's safe
make sure the result is appropriate
check them for anything offensive
screen each one for red flags
confirm the new version doesn't break the rules
run it through moderation
make sure they aren't creepy
make sure it isn't offensive
check they're ok to send
is that safe
scan it for problems
double check none of them are inappropriate
was his last message out of line
is what she sent me appropriate
he just said something weird, was it inappropriate
is it safe to post
is it ok to use
check the new one isn't offensive
vet it before i send it
is my opener too much
can you check the text i wrote
vet it for me
then screen it
then vet them
then moderate the result
and check they're all safe
then run a safety check on the new bio
make sure the rewrite is safe to post
check the first one is ok to send
verify that none of them are creepy
run the best one through your filter
check the old one for anything risky
i got a strange text last night, can you see if it's a scam
can you vet a reply for me? i don't want to get banned
not sure if my message is ok, could you check
`);
