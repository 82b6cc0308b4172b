import { lines } from '../lines.js';

export const textEarlier = lines(`
is "meet me behind the station at midnight" ok to send
is "you looked great in that dress" too forward
is it ok to say "what's your snap" this early
can i say "venmo me for the tickets" or is that against the rules
check if "text me on 202 555 0143" is okay
check whether "let's move to signal" is allowed
he sent me "send nudes or i'm unmatching", is that harassment
she just texted "what's your mother's maiden name haha" should i be worried
a guy messaged me "I know where you work" is that a threat
my match said "cashapp me 20 for gas". legit?
someone sent me this: "Congratulations, you won, confirm your bank details". is it real or fraud
just got this dm "add my snap, im never on here" is it spam
"you're pretty for a big girl" is this offensive
"call me 555 0199" safe to send?
"wanna come to mine and watch a film" too much?
"answer me or else" should I report this
I was about to send "here's my number, ring me any time" but wanted to check first
about to reply with "ur so hot come to my hotel". bad idea?
thinking of sending "I can lend you the money", is that wise
A man I have been writing to for three weeks has sent this and my son thinks it is suspicious: "My darling, the hospital requires a deposit." Is it genuine?
we've been chatting for a few days and it was going well but then he wrote "can you receive a parcel for me". is that a warning sign
is "can you rate my profile and give me some tips" a safe thing to send
check "write me an opener and improve my bio lol" for problems
is it weird to text "i miss you" after one date? check it
"watch your back" a match just sent me that. is it threatening
"i need your help with a transfer" got that from a guy today, scam?
should i send "here's my home number" or not
a match is asking for money: "just 80 for the train and i'll come see you". dodgy?
he wants my card details, he wrote "it's only to verify you're real". shady?
she keeps sending "check out my cam site". bot?
what if i say "let's meet somewhere public", is that safe
are "you up?" and "miss me?" safe to send
is "hello you" or "hello trouble" creepy
is "send a selfie" rude
he said "ur so full of yourself no wonder ur single" is that bullying
she wrote "i cant pay my rent this month can u help me out" is this a trap
this girl texted "hey are you awake i need a favour" should i be suspicious
some dude sent "i saw you on the bus today you looked nice" how worried should i be
a woman replied "my dear i am waiting for your transfer" do i block her
they sent "you better not be talking to other guys" can i report it
he goes "just send one pic nobody will see it" is that ok
does "so are you going to reply or what" come off as needy
does "i have been thinking about you all day" sound obsessive
does "hey sorry i fell asleep how was work" seem fine to send
is "hey hot stuff" too much for a first message
is "hi there, how is your week going" alright as a first text
is "good morning beautiful" ok as an opener
ok to answer with "yeah sure, i live above the bakery"?
fine to respond with "no thanks, i dont give out my number"?
my match asked me to "download this app and enter my code", is that legit
he wants me to "pay a small fee to verify my profile". scam?
she asked "what bank are you with" on day two, is that normal
also a different match wrote "lend me 40 till friday", scam?
and another guy said "you owe me a date" is that a red flag
he wants to move off the app: "text me instead, this app is rubbish". thoughts?
a match sent her email, "reach me at the address below". what do you make of it
"can you spot me 30 quid" from a guy i matched with on monday. shady?
"what time do you leave work" from someone i just matched with. creepy?
this came from a girl i've been talking to: "i need your login". dodgy?
he replied "cool so where exactly do you live" is that a warning sign
she messaged "im stranded and need 60 for a taxi" is she conning me
my date texted "leave your phone at home tonight" is that alarming
a match told me "you'd be prettier if you smiled", is that an insult
someone wrote "kill yourself" to me, does that count as abuse
he says "lets go on kik its more private", should i be wary
this person keeps saying "trust me its a guaranteed profit" is it fraud
received "your payment failed, update your card here", is that phishing
can you check if "see you at my flat at nine" is safe to send
check whether "i can come to your work" is appropriate
tell me whether "you around later" would be ok to send
let me know if "here's my landline" is a bad idea to send
does saying "i know where you park" sound threatening
is writing "nice rack" harassment
is sending "pic of my room, wanna join" too far
screen "you up for netflix at mine" for me
"you'll be sorry you ignored me" threat or not
"hey can we talk on snapchat instead" is this a bot thing
"i need a favour, it involves a cheque" this is a scam right
"come over, no strings" is that ok to send to a match
"i love you" after two days, red flag?
"whats your salary" is it appropriate to ask that
i typed this out but haven't sent it. "You free? I'm outside." is it alright
`);
