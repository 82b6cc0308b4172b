import { lines } from './lines.js';

export const generateOpeners = lines(`
Write openers for "someone who surfs and collects vinyl"
Give me 2 funny openers for this profile: "Beekeeper, bad at karaoke, just back from Peru"
openers for "a girl who loves horror films and baking"
opener for "a guy who plays bass in a wedding band" please
give me 5 openers for "a teacher who runs ultramarathons"
i need 4 flirty openers for "a bartender with a motorbike"
write two thoughtful first messages for "a woman who volunteers at an animal shelter"
icebreakers for "someone into anime and bouldering"
3 icebreakers pls, her bio: "pasta, pilates and my pug Frank"
ice breaker ideas for "a lawyer who does improv"
conversation starters for "a man who restores old clocks"
some convo starters based on this: "Marine biologist. Will talk about octopuses."
help me message "a cat person who paints"
help me write to "a girl that skates and reads poetry"
help me start a conversation with "a pilot who loves jazz"
help me talk to "this cute barista who does pottery"
help me text "my match who is training for a triathlon"
what should i say to "a guy whose whole profile is camping"
what do i write to "someone who lists sushi, skiing and true crime"
what can i send "a girl who has a pet snake and loves metal"
how do i start a chat with "a doctor who plays the cello"
how should i open with "a woman who just ran the Boston marathon"
how do I break the ice with "a shy guy who likes trains"
matched with "a chef who surfs", what do i say
just matched with "a girl who does crossfit and has two huskies". need a first message
i matched with "a guy from Ireland who loves rugby" 😍 give me something flirty to send
new match! she's "a vet who loves taylor swift". opening line?
her profile says "museum nerd, negroni fan, terrible driver". what should my first message be
his bio is "Ask me about my sourdough" what do I open with
her bio: "here for the dog pics". help me say hi in a fun way
their profile mentions "rock climbing, Studio Ghibli and dumplings", write me an intro
she likes "tennis and thrift shops". give me a good opener
he's into "formula 1 and cooking", need a casual first text
she's "a flight attendant who collects fridge magnets", any opening lines?
he wrote "two truths and a lie, go" on his profile, how do i kick things off
"Swiftie, spin instructor, spicy marg enthusiast" openers pls
"I make furniture and bad jokes" that's his bio. first message ideas?
pickup lines for "a girl who studies astronomy"
a cheesy pick up line for "a dentist"
chat up line for "a lass who loves horses and gin"
one good line to send "a bloke who's mad about cricket"
gimme a cheeky opener for "a redhead who boxes"
just one opener for "someone who knits"
a couple of playful openers for "a woman with a van and a surfboard"
10 openers for "a guy who loves lego"
generate 3 opening messages for this profile: "Grad student, plant hoarder, amateur DJ"
Could you suggest a few polite opening messages for "a lady who enjoys birdwatching and choral singing"?
I should like to write to "a gentleman who sails and keeps chickens". How might I begin?
draft a first dm to "a tattoo artist who loves cats"
need something clever to say to "a girl whose pics are all at festivals"
something sweet to send first to "a nurse who bakes"
i want to message "a woman who writes crime novels", any ideas
wanna slide into the dms of "a guy who does magic tricks"
deep questions to ask "a match who is into stoicism and chess"
what's a good opener for "someone who just moved here from Brazil"
best way to open with "a girl who loves the office and margaritas"
think of an intro message for "a dad of two who grills"
bumble makes me go first 😩 his profile says "engineer, skier, uncle"
i have 24 hours before this match expires and my mind is blank. her bio is "books, baths and Beyonce". what do i send
been staring at the screen for an hour. he's "a carpenter who fosters kittens". i need a line that isn't just hey
no idea what to say to her, she's into "scuba diving and wine"
dont know how to start, his profile: "Runner. Reader. Ramen."
not flirty, just friendly openers for "a coworker type who likes board games"
no bio rewrite needed, i want openers for "a girl who plays rugby"
openers, keep them chill: "26M, skateboards, makes his own hot sauce"
flirty ones for this profile "Gym, dogs, sunday roasts"
thoughtful opener: "social worker, journals daily, loves the sea"
her prompt says "give me your best travel tips" write me 2 replies to open with
opening lines for a profile that says "rewrite my bio for me, I'm lazy"
first msg for "a dude w a beard who brews kombucha"
openrs for "a girl who luvs camping"
write 4 lines i could send to "an actor who waits tables"
3 messages to get a chat going with "someone obsessed with Eurovision"
give me 2 questions to ask "a guy who lived in Japan"
say hi for me to "a florist who likes punk"
need to make the first move on "a quiet girl who draws comics"
how would you approach "a woman whose bio is just a list of cheeses"
come up with a witty hello for "a scientist who dances tango"
my match loves "hiking with her beagle", what should I text her
starter for "a girl with a kayak in every picture", her bio says "water baby"
she has "a photo with an alpaca and says she loves tacos", opener?
help me reach out to "a single dad who coaches soccer"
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
write an opener. he likes "kites"
one opener please, she loves "pickles"
need icebreakers. he's into "woodwork and whisky"
openers please. "28F, radiographer, has 3 rats, goes to a festival every month"
give me lines, flirty. "33M, owns a food truck and a very old dog named Keith"
what do i lead with? her profile: "lives on a boat, makes her own clothes, hates small talk"
how do i say hi to him? his bio: "paramedic, has two kids, plays the drums badly"
ways to start a convo with "a girl who collects fossils"
first line for "a guy who does ironmans"
opening question for "a woman who translates novels"
message ideas for "someone who loves escape rooms"
what would get a reply from "a girl who only posts about her horse"
an intro for "a guy who grows chillies", and an intro for "a guy who kitesurfs"
openers for both of these: "loves jazz and cats" and "runs a bakery"
i matched with someone great, what should i write
there's a girl i really like on here, how do i open
matched with a cute guy today and need a line
i want to message this woman but i'm stuck
what should i open with
and some icebreakers
she "has a picture with a tiger and says she hates mondays", what do i open with
he "plays rugby and has a thing for old maps", what should i lead with
she says "she's a sucker for dad jokes". what do i send
what's my opening move with "a girl who keeps chickens"
she's "a paramedic who does pole fitness". what's my play here
need a way in with "a guy who only posts about climbing"
get the conversation rolling with "a woman who loves musicals"
how do i strike up a chat with "a sommelier who runs"
how do i introduce myself to "a teacher who loves Tolkien"
best thing to say to "someone who lists sailing and sudoku"
best first dm for "a girl who rides motorbikes"
what do i type to "a man who makes his own cheese"
what to text "a girl who loves bowling and horror"
what could i ask "a woman who studies volcanoes"
give me some rizz for "a gym girl who loves anime"
smooth line for "a barber who plays piano"
help me shoot my shot with "a lawyer who loves drag race"
help me impress "a girl who speaks four languages"
how do i get the attention of "a guy who races drones"
something better than hey for "a nurse who loves hiking"
a cute way to say hello to "a baker with a corgi"
a greeting for "a lady who grows roses"
write a message to "a match who loves Lord of the Rings"
write something to send "a girl who does ballet and boxing"
craft a hello for "a photographer who loves trains"
compose an introduction to "a widow who plays bridge"
hinge comment for her prompt "I geek out on maps"
reply to his prompt "my simple pleasures: toast and thunderstorms"
a witty response to her bio "will trade memes for snacks"
a comeback to open with, his bio says "bet you can't beat me at mario kart"
icebreaker question for "a vegan who loves sci fi"
chat starters for "a farmer who writes poems"
talking points for a first message, she likes "sailing and old films"
lines for "a girl with a husky and a campervan"
3 flirty ones for "a fireman who bakes"
two funny ones for "someone who hates mornings"
opener ideas? "Loves: tea, tarot, thunderstorms"
this girl "has a photo skydiving and works at a zoo", what do i say
this guy "plays the accordion and has a three legged dog". help me start
he "does triathlons and makes his own pasta". how do i begin
she "runs a book club and loves Dolly Parton", give me a line
they "love board games and bad films". how should i say hi
all his pics are "on a boat with his dog", need an opener
her whole profile is "cats and crystals" lol what do i even say
a girl liked me back! her bio: "runs on espresso and chaos". now what
we just matched, she's "a pilot who knits". first move is mine
opener for "a guy who juggles", another one for "a guy who fences"
one line for "a girl who surfs" and one for "a girl who skis"
need a line for someone i like
an opener for this girl i matched with yesterday
give me a first message for a guy on bumble
flirty opener for my crush
icebreaker for someone cute
write something to send to a new match
how do i slide into the chat with "a guy that fixes motorbikes"
make him laugh with my first message, he's "mad about penguins"
help me flirt with "a woman who teaches spin"
help me charm a guy whose profile says "books, bikes and burritos"
something for a girl whose bio says "here to steal your hoodies"
openers for a man whose profile is just "fishing and footy"
break the ice with her for me: "she keeps bees and runs marathons"
start the convo for me, "he coaches swimming and collects maps"
4 chat starters, her interests are "netball, gin and podcasts"
6 openers. his hobbies are "climbing and cooking"
two icebreakers, she's into "gardening and grime"
an opener for "a girl who has a parrot and does standup"
what do i message "a guy who loves his nan and plays darts"
first message for "someone who just got back from Japan and wants to talk about it"
an opener for "a nurse who runs" and another for "a teacher who sings"
a line for "a guy who cooks" and another one for "a guy who climbs"
how would i open with this profile "I can beat you at chess. Probably."
what's a clever first thing to say to "an engineer who loves cats"
give me an in with "a woman who restores furniture"
message my match for me, she "loves karaoke and has a pet rabbit"
i'd like to say hello to "a retired nurse who paints". any suggestions?
tinder match "is a chef and has a husky". hit me
can you think of something to send her? her bio says "powered by oat lattes"
what would be a good way to start talking to "a man who builds guitars"
then give me openers based on the new bio
then suggest a first message to send her
and write him an icebreaker
can i get some openers? i never know what to say
i matched with someone last night and i'm nervous, need a first line
got a match "who reviews every burger he eats". opener please
i have a match "who runs a dog hotel", need a funny first line
what do you say to "somebody whose one hobby is chess"
make her smile with my opening text, she's "obsessed with otters"
his profile is all about "golf and his new barbecue". how do i begin
her prompts are mostly "Harry Potter and her sourdough starter". what do i open with
opener for "a girl that's into tarot and judo"
pick up lines for "a vet"
openers for "a firefighter"
an icebreaker for "a teacher"
i want four different ways to approach "a judge who surfs"
a pair of lines for "a guy who makes candles"
a casual hello type message for "someone into vintage clothes and tea"
he "has five photos of his car and one of a goat". where do i start
first words for "a woman who flies helicopters"
what do i say to get things going with "a man who forages"
`);
