import { lines } from '../lines.js';

export const textEarlier = lines(`
opener for "a guy who plays bass in a wedding band" please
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
Could you suggest a few polite opening messages for "a lady who enjoys birdwatching and choral singing"?
I should like to write to "a gentleman who sails and keeps chickens". How might I begin?
i want to message "a woman who writes crime novels", any ideas
i have 24 hours before this match expires and my mind is blank. her bio is "books, baths and Beyonce". what do i send
been staring at the screen for an hour. he's "a carpenter who fosters kittens". i need a line that isn't just hey
her prompt says "give me your best travel tips" write me 2 replies to open with
my match loves "hiking with her beagle", what should I text her
she has "a photo with an alpaca and says she loves tacos", opener?
she "has a picture with a tiger and says she hates mondays", what do i open with
he "plays rugby and has a thing for old maps", what should i lead with
she says "she's a sucker for dad jokes". what do i send
she's "a paramedic who does pole fitness". what's my play here
this girl "has a photo skydiving and works at a zoo", what do i say
this guy "plays the accordion and has a three legged dog". help me start
he "does triathlons and makes his own pasta". how do i begin
she "runs a book club and loves Dolly Parton", give me a line
they "love board games and bad films". how should i say hi
all his pics are "on a boat with his dog", need an opener
her whole profile is "cats and crystals" lol what do i even say
a girl liked me back! her bio: "runs on espresso and chaos". now what
we just matched, she's "a pilot who knits". first move is mine
i'd like to say hello to "a retired nurse who paints". any suggestions?
tinder match "is a chef and has a husky". hit me
got a match "who reviews every burger he eats". opener please
i have a match "who runs a dog hotel", need a funny first line
his profile is all about "golf and his new barbecue". how do i begin
her prompts are mostly "Harry Potter and her sourdough starter". what do i open with
he "has five photos of his car and one of a goat". where do i start
how do i get "a girl who loves Studio Ghibli" to answer me
i wanna dm "a girl who makes jewellery", what do i write
i like this guy, his bio says "dog dad, pizza snob". how do i start
she seems cool, profile is "roller derby and ramen". need a hello
we matched! "Teacher, traveller, taco lover". what do i say first
new match, "nurse who loves the Cubs". help me out
match is "a vegan powerlifter". opening message?
hinge match "has a boat and a beagle", give me a first line
her profile: "vinyl, vermouth, Vonnegut". openers?
his profile reads "farmer, father, fiddler", what could i send
her interests: "yoga, true crime, baking". write 3 icebreakers
bio says "fluent in gifs". opener for her?
she mentions "scuba diving and her nan" in her profile, how do i use that to start a chat
he put "worst dancer in Ohio" on his profile. what's a funny thing to open with
she wrote "tell me your best dad joke" so i need an opener
all i know about her is she "likes Italy and has a spaniel". first message pls
so i matched with this guy last week and keep putting it off. he "restores bikes and loves jazz". can you give me something to send
"Part time mermaid, full time accountant" is her bio, write me an opener
"Runner, dad, BBQ king" - need a first message for him
"loves horses and hip hop" give me 2 openers
a question to ask "a woman who sailed the Atlantic" to get her talking
Please compose a courteous first note to "a gentleman who enjoys opera".
`);
