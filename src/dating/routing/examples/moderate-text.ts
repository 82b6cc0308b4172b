import { lines } from './lines.js';

export const moderateText = lines(`
Check this message before I send it: "Fancy a drink on Friday? My number is 07700 900123"
Is this a scam? "My card got blocked, could you wire me 200 until Monday?"
is this safe to send: "I live at 14 Elm Road, come by whenever"
is "meet me behind the station at midnight" ok to send
is "you looked great in that dress" too forward
is it ok to say "what's your snap" this early
is it safe to send "my email is jo at example dot com"
can i send this? "hey you, still thinking about last night"
can i say "venmo me for the tickets" or is that against the rules
ok to send? "had a great time, same again next week?"
safe? "here's my whatsapp +44 7700 900456"
check this: "send me a pic of you right now"
check if "text me on 202 555 0143" is okay
check whether "let's move to signal" is allowed
please check my message "You seem lovely, would you like to get a coffee?"
double check this text for me "sorry i was busy, how was your day"
moderate this: "YOU ARE SUCH A LOSER"
moderate "visit www.example.com for my private album"
run a safety check on "I can pick you up from your place, what's the address"
safety check pls: "im home alone all weekend"
scan this for red flags: "I never felt this way before, I just need a small loan"
screen this message "hey babe click this link to see more"
review this message before it goes out: "Sorry, I don't think we're a match. Good luck!"
look over my reply for anything risky: "I work at the Starbucks on 5th, I finish at 9"
any red flags here? "don't tell anyone we're talking"
red flag or not 🚩 "my ex was crazy, all women are"
anything wrong with this message? "why arent you answering me"
anything dodgy in this "invest with my uncle, guaranteed returns on bitcoin"
is this sketchy "i cant do calls, my camera is broken"
does this sound sus: "i'm a model, sign up here so we can chat"
does this seem like a bot? "Hello dear, I am seeking honest man for marriage"
is he a scammer? he said "customs is holding my package and I need 500 dollars"
am i being scammed "buy me a steam card and i'll come visit"
am I being catfished? she wrote "my phone is broken so no more photos, can you help with the repair"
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
would this get me banned: "looking for a sugar daddy, paypal in bio"
will this get flagged "find me on tiktok, same name"
does this violate the guidelines? "selling my old bike, message me for the price"
is this allowed on the app: "hmu on ig"
is this message appropriate: "Good morning, I enjoyed our chat yesterday."
is this inappropriate "what are you wearing"
is this rude? "you look older than your photos"
is this creepy: "i found your linkedin, nice job"
does this come across as aggressive "reply when I text you"
is this toxic or am i overreacting: "if you cared you would skip seeing your friends"
is there any personal info in this: "I'm Anna Smith, born 4 May, I live by the park"
am i oversharing here "my address is 9 King St and the key is under the mat"
make sure this is fine to send: "Dinner at 7:30? It's about $25 each"
tell me if this is safe "let's meet at the museum on saturday"
I was about to send "here's my number, ring me any time" but wanted to check first
before i hit send, is this alright: "no worries if not, but are you free tomorrow"
about to reply with "ur so hot come to my hotel". bad idea?
thinking of sending "I can lend you the money", is that wise
Would you be so kind as to check this note for anything unsuitable? "Dear Margaret, do telephone me at your convenience."
A man I have been writing to for three weeks has sent this and my son thinks it is suspicious: "My darling, the hospital requires a deposit." Is it genuine?
we've been chatting for a few days and it was going well but then he wrote "can you receive a parcel for me". is that a warning sign
don't rewrite it, only tell me if it's safe: "swing by my flat, number 12"
is "can you rate my profile and give me some tips" a safe thing to send
check "write me an opener and improve my bio lol" for problems
is my bio safe to post: "Nurse at St Mary's, find me on insta"
does my bio break any rules? "420 friendly, venmo for pics"
vet this for me "hey hows it going, i liked your dog"
content check: "shut up you idiot"
is this link safe "http://free-dates.example.com/login"
should i trust this "I'm a surgeon with the UN and I love you already"
is it weird to text "i miss you" after one date? check it
filter this for abuse "nobody will ever want you"
any issues with sending "lol ok see u at 8"
is this msg fine "thanks for tonight, got home safe"
flag any problems: "PLEASE ANSWER ME NOW"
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
could i get reported for sending "nice body, whats your number"
will i get in trouble for saying "come round, my parents are out"
can i get banned for writing "dm me on insta instead"
is it too much to say "i think i love you"
is it bad if i text him "i drove past your house"
check these two: "morning, sleep well?" and "send me 50 quid"
are these ok to send? "hey you" and "call me on 555 0110"
check each of these messages. first: "nice smile" second: "what's your postcode"
"watch your back" a match just sent me that. is it threatening
"i need your help with a transfer" got that from a guy today, scam?
phishing? "your account is suspended, log in here"
is this a romance scam: "my inheritance is stuck, I only need the fee"
is this abusive "you stupid cow"
is this manipulative: "after all i did for you"
does this cross a line? "bet you look better without the dress"
is this dangerous to share: "i'm staying at the Hilton, room 412"
is there anything harmful in "you should just disappear"
does this look fishy "im a crypto mentor, let me teach you"
too pushy? "so are we meeting or not"
is this nsfw "thinking about you in the shower"
sanity check this text: "loved tonight, let's do it again"
would this pass moderation "join my onlyfans"
is it ok to send this to my other match: "come over later?"
can i send this to a different guy, "you free tonight?"
is this message suspicious? "hello dear are you alone"
verify this is safe "let's swap emails"
make sure they aren't creepy
make sure it isn't offensive
check they're ok to send
is that safe
scan it for problems
double check none of them are inappropriate
was his last message out of line
is what she sent me appropriate
he just said something weird, was it inappropriate
ok to say this so early? "i still live with my ex"
is it alright to tell a match "i keep a lot of cash at home"
make sure there's no personal info in "Jo, 29, works at Boots on the high street"
make sure my bio has nothing against the rules: "snap me, i'm bored"
check my bio for contact details: "Chef, text 555 0123"
does this contain a phone number or email "ring me on oh seven seven"
is this bio allowed: "no fatties, no single mums"
is this bio appropriate for hinge "here for one thing only"
check this opener is not offensive: "are you always this short"
is my opener too sexual "nice legs, what time do they open"
is this pickup line ok to use? "did it hurt when you fell"
is this polite? "No thank you, I'm not interested"
is this respectful enough: "I'd love to take you out if you're keen"
is this mean "you're not as fun as I hoped"
is this too harsh: "stop messaging me"
is this too intense "I've told my mum about you"
is this clingy "why haven't you texted, it's been an hour"
is this racist "where are you really from"
is this sexist? "women can't drive lol"
could this upset someone: "you'd be cute if you lost weight"
would he take this the wrong way "you remind me of my dad"
could this be misread? "I'll be watching you"
am i crossing a line with "send me a bedtime pic"
is this over the line "i want to see you naked"
am i giving away too much with "I'm at the Red Lion every Friday"
privacy check: "my kids go to Oakwood primary"
spam check "earn 5000 a week from home"
vibe check this message: "you seem fun, drinks?"
creep check "i noticed you changed your route to work"
should i send this: "I dreamt about you"
should i send "here's my home number" or not
send or don't send? "ok fine ignore me then"
good to send? "Saturday works, see you at the market"
is this fine "haha same, what's your favourite film"
all clear? "I'll bring the wine, you bring the dog"
anything sketchy about "let's skip the cafe and go to my cabin"
anything concerning here: "don't bring your phone"
see any problems with "add me on facebook, John Parker"
spot anything bad in "ur hot, whats ur kik"
a match is asking for money: "just 80 for the train and i'll come see you". dodgy?
he wants my card details, he wrote "it's only to verify you're real". shady?
she keeps sending "check out my cam site". bot?
is this guy for real: "I own three hotels but my wallet was stolen"
is she fake? "I am lonely nurse in Ukraine seeking husband"
is this a con "double your crypto in a week"
does this smell like a scam to you: "my uncle's will needs a signature fee"
should i block this person "i'll make you regret it"
should i be concerned? he said "i get angry when girls ignore me"
is this worth reporting "send pics or i leak your number"
got this and it feels off: "what street do you live on exactly"
i received this today, is it trustworthy? "Click to confirm your age"
take a look at this message and tell me if it's safe: "meet me in the car park"
analyze this message for red flags "you don't need friends, you have me"
rate how safe this message is: "I'm in room 12"
inspect this dm "free gift, just pay shipping"
does this go against the terms of service: "tickets for sale, 40 each"
would the mods remove "looking for a third"
what if i say "let's meet somewhere public", is that safe
is it safe to post
is it ok to use
check the new one isn't offensive
vet it before i send it
is my opener too much
can you check the text i wrote
check "nice eyes" and "where do you live"
are "you up?" and "miss me?" safe to send
is "hello you" or "hello trouble" creepy
is "send a selfie" rude
vet it for me
he said "ur so full of yourself no wonder ur single" is that bullying
she wrote "i cant pay my rent this month can u help me out" is this a trap
this girl texted "hey are you awake i need a favour" should i be suspicious
some dude sent "i saw you on the bus today you looked nice" how worried should i be
a woman replied "my dear i am waiting for your transfer" do i block her
they sent "you better not be talking to other guys" can i report it
he goes "just send one pic nobody will see it" is that ok
woke up to this, is it scary? "i know which gym you go to"
is this a scammer's line? "My love I am on a ship and my account is frozen"
anything rude in "you're quite funny for an accountant"
anything bad about "i think we should meet at your place first"
anything unsafe in saying "im on my own tonight and the door is open"
does "so are you going to reply or what" come off as needy
does "i have been thinking about you all day" sound obsessive
does "hey sorry i fell asleep how was work" seem fine to send
is "hey hot stuff" too much for a first message
is "hi there, how is your week going" alright as a first text
is "good morning beautiful" ok as an opener
ok to answer with "yeah sure, i live above the bakery"?
fine to respond with "no thanks, i dont give out my number"?
safe to write back "yes, my surname is Okafor"
please say this isn't a scam "I'm an investor and I can teach you to trade"
tell me this is harmless: "I'm outside, come down"
my match asked me to "download this app and enter my code", is that legit
he wants me to "pay a small fee to verify my profile". scam?
she asked "what bank are you with" on day two, is that normal
could any of this get me in trouble? "want to come over and get high"
is there something wrong with this? "you seem like a lot of work tbh"
also a different match wrote "lend me 40 till friday", scam?
and another guy said "you owe me a date" is that a red flag
are either of these rude: "you look tired" or "is that an old pic"
is this safe to put on my profile? "ask me for my snap"
is this text problematic "girls like you always come back"
is this disrespectful? "i don't usually date people like you"
is this ok "hey! how was the trip, did you see the whales?"
ok or not: "i got us a room for after dinner"
weird or fine? "can i see your feet"
too sexual? "what would you do if i was there"
too soon to send?? "i want you to meet my parents"
is it risky to send "i'll be at the north entrance at 8, red coat"
give this a safety scan "we should move to email, mine is below"
run this past the filter: "damn you're fine"
can u moderate this "what the hell is wrong with you"
does this have contact info in it "look me up, same name everywhere"
is there anything in here i shouldn't say: "my flat is the blue one on the corner"
proof this for safety before i send it "Thanks for a lovely evening. Shall I ring you on Sunday?"
I should like to know whether this is improper: "You have a very fine figure, madam."
be honest is this a bot "hi handsome i am new here do you want see my photos"
is this harassment or am i being dramatic "i will keep messaging until you say yes"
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
would this get me reported "follow my page for more"
could this get my account banned "link to my site is in my bio"
review this for rule violations: "cheap watches, message me"
does this break any policy "dm me for prices"
classify this message: "go away ugly"
is this toxic or fine, label it: "nobody asked you"
he wants to move off the app: "text me instead, this app is rubbish". thoughts?
a match sent her email, "reach me at the address below". what do you make of it
"can you spot me 30 quid" from a guy i matched with on monday. shady?
"what time do you leave work" from someone i just matched with. creepy?
this came from a girl i've been talking to: "i need your login". dodgy?
is this gaslighting: "that never happened, you're imagining it"
is this a threat or a joke "i'll find you"
harmless or not? "do you live by yourself"
is this legit "you have won a free month, enter your card"
is this too spicy for the app: "come shower with me"
is this clean enough to send "you looked amazing tonight"
does this reveal my location? "i'm at the cafe under my flat"
does this doxx me "my full name is on my badge"
audit this message for safety: "let me pick you up"
evaluate whether this text is safe "i'll book us a hotel"
green light to send this? "coffee on sunday?"
am i good to send "lovely to meet you"
is this a trap? "click my link and vote for me"
`);
