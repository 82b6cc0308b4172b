import { lines } from './lines.js';

export const improveBio = lines(`
Rewrite my bio: "Teacher who bakes on Sundays and only runs when chased"
Make my bio more adventurous: "Accountant. I like camping, maps and strong tea."
improve my bio: "just a normal guy looking for a normal girl"
can you improve this bio "Engineer by day, drummer by night"
fix my bio "i work a lot and like to sleep"
pls fix this: "29, london, gym, food, travel"
Could you please rewrite the following in a sincere tone? "Retired postman, widower, fond of long walks and my allotment."
make this wittier: "I am a dentist and I enjoy tennis"
make it sound smarter: "i read stuff and watch documentaries sometimes"
make this bio more intellectual "history nerd, museum regular, chess on weekends"
punch up my bio, it currently says "Mum of two. Wine. Netflix."
spice up my hinge bio: "software dev, likes ramen, has a cat"
jazz this up for me "Paramedic, love the beach, always hungry"
my bio is "Looking for my partner in crime" and it's so boring, make it better
my bio says "ask me anything" can you do better
here's my bio: "Welder from Glasgow. Football and pints." make it funnier
"Fluent in sarcasm, lover of brunch" can you reword that for my profile
"not good at these things, just ask" rewrite pls
My current bio is "I'm a 42 year old lawyer who enjoys cooking and the theatre." Please make it more engaging.
redo my about me: "outdoorsy, 6ft, own teeth"
edit my bumble bio so it's less cringe: "alpha male seeking his queen"
tidy up my profile text: "i like films, music and going out with freinds"
need a better bio. rn it's "student, broke, fun at parties"
write me a better bio than "Hi I'm Dave and I like cars"
turn this into a good bio: "barista, marathon runner, two rescue greyhounds"
write a bio from this: "vet nurse, wild swimming, true crime podcasts"
write me a witty bio, i'm "a librarian who does roller derby"
can u write my bio? i like "skiing, sushi and bad puns"
give me a more heartfelt version of "Divorced dad, starting over, loves fishing"
i want an adventurous version of my bio: "I sell insurance and go kayaking now and then"
sincere rewrite please: "here for a good time not a long time"
witty version of this pls 🙏 "pharmacist, runs 5ks, hates coriander"
bio glow up needed ✨ "marketing girlie, pilates, matcha"
give my bio a makeover: "Farmer. Early nights. Good with sheep."
my bio needs a makeover, something playful: "I teach maths and have a tortoise"
revamp my bio "Travel. Food. Repeat."
upgrade this bio: "likes pizza and video games"
help me with my bio: "Quiet type, enjoys jigsaws and baking bread"
help, my bio is "i dunno what to write here lol"
My bio reads "Nurse. Tired." Help me out!
this is my bio "Tall and likes boats" help pls
bio help: "new in town, show me around"
my bio sucks: "work hard play hard"
nobody swipes on me and i think it's the bio. it says "Loyal, honest, no time wasters". sort it out?
my mate reckons my bio is dull. "I work in IT and like walking". could you liven it up
been on the apps for six months with no luck so maybe it's time for a change. current bio: "Easygoing, love to laugh, family first". can you rework it
I have recently returned to dating after many years and my daughter says my description is stiff. It reads: "Gentleman, 67, seeks companion for concerts." Would you kindly reword it?
shorten my bio and make it punchy: "I am someone who really enjoys a lot of different things such as cooking, reading and seeing my friends"
make me sound more interesting: "i go to work, come home, feed the cat"
make me sound less desperate "please just give me a chance, I'm a nice guy"
rephrase so it comes across warmer: "Don't message me if you can't spell"
can you make this less generic? "love music, love travelling, love my friends"
reword this in a more genuine way: "CEO of bad decisions"
tweak my bio a bit, keep it honest: "Single mom, night classes, coffee is life"
polish this up: "Architect who sketches strangers on the train"
clean up the wording of my bio "me and my dog is looking for a third wheel"
take the cliches out of my bio: "Living life to the fullest, love adventures"
optimize my dating bio: "finance, golf, whiskey"
level up my tinder bio 🔥 "gym 5x a week, meal prep king"
inject some personality into "I am a civil servant who likes cycling"
put a clever spin on my bio: "I fix bikes and grow tomatoes"
rewrite in an intellectual style "i like space and thinking about stuff"
how would you rewrite "Proud uncle, mediocre surfer"
how can i make this bio better: "Love my job, love my dog"
what's a better way to say "i like staying in and watching tv" in my bio
any way to make "chef who hates cooking at home" sound more charming
don't score it, just rewrite it: "Geologist. Rocks are cool."
no tips, i just want it rewritten: "lorry driver, darts, my nan's biggest fan"
not witty, make it sincere: "I knit, I hike, I overthink"
bio: "hairdresser, karaoke queen, scared of geese". make it pop
bio is "plant dad and home brewer", more adventurous please
need my about section to sound outdoorsy. currently "I have a tent and a desk job"
the bio i've got now is "send me your best photo tips" and i hate it, new one please
rewrite the bio "rate me out of 10, is it safe to swipe right"
imporve my bio "electrician who loves his mum"
could you make my profile description more attractive to women: "Mechanic, 38, into motorbikes"
freshen up my blurb "Kiwi in London, misses proper pies"
make my profile sound funnier, it says "I enjoy reading and going for coffee"
my bio is way too long and serious, lighten it up: "I value integrity, ambition and open communication above all"
make this deeper and more thoughtful "beer, bbq, boats"
improve: "shy at first but then i never shut up"
rewrite "Designer. Dreamer. Doer." but funny
i need this to sound more confident, "not sure why im on here, probably wont reply"
craft a bold bio out of these facts: "climbed kilimanjaro, speaks welsh, keeps bees"
work your magic on my bio "30 something, likes cheese"
save my bio 😭 "hi. i like stuff"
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
enhance my bio: "dental nurse, loves dachshunds"
can you enhance this "Bin man with a philosophy degree"
refine my about me "keen cook, lapsed runner"
sharpen my bio "I'm 30 and I like the outdoors"
strengthen this bio: "normal guy, normal job"
rework this "Loves: dogs. Hates: mornings."
reword my intro: "Hello ladies, Gary here"
spruce this up "I collect stamps and old radios"
elevate my bio "iced coffee and bad reality tv"
give this a refresh, it feels tired: "Wanderlust and wine"
make my about me snappier: "I have many hobbies including golf"
this bio is bland, fix it: "likes fun, dislikes not fun"
make my bio stand out "accountant, 2 cats, 1 sofa"
make it more fun: "Auditor. Non smoker. Homeowner."
make my bio better. "i do hair and i love my niece"
funnier please: "I am a plumber from Hull"
add a bit of wit to "Surgeon, skier, tired"
add some spark to my bio: "I enjoy quiet evenings"
can this be improved? "Scaffolder, likes a pint"
do something with this bio "trainee pilot, big eater"
translate my boring bio into something charming: "IT support, cats, gaming"
help me sound less like a robot: "Employed. Enjoys activities."
I need a rewrite of "Sweet tooth, salty humour" in an adventurous tone
new bio please, the old one is "good vibes only"
rewrite both bios. the first is "Runner, baker" and the second is "Gamer, painter"
improve these two: "likes cake" and "likes bikes"
adventurous tone, bio is "postie who likes hills"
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
give my bio a witty makeover: "Postman, pigeon racer"
a sincere makeover for this bio please "party boy, retired"
bio makeover: "florist with hay fever"
need help wording this for my profile: "gran of six, swims daily, bakes a good scone"
so far i have "teacher, two dogs, makes great tacos". help me word it better
overhaul this bio: "likes rugby and roasts"
my bio needs a complete rewrite: "single and ready to mingle"
full rewrite of my bio please "tall, employed, house trained"
revamp this: "I like trying new restaurants"
can you revamp my profile text? it says "travel and tacos"
improve my profile: "bricklayer, dad, Spurs fan"
fix my profile, all it says is "msg me"
rewrite my profile so it's funnier "I work in logistics"
make my profile more appealing: "Quiet guy, likes history"
glow up my about me "nails, netflix, nuggets"
transform this into a decent bio: "likes: sheds. dislikes: queues"
breathe new life into "Sales rep, enjoys golf"
pep up my bio "librarian, likes soup"
zhuzh this up: "I like the cinema"
dress this up a little "unemployed but optimistic"
beef up my bio, it's too short: "Runner."
expand my bio "dogs, hikes, coffee"
flesh this out for me: "nurse. cats. wine."
condense this bio "I have always been the sort of person who enjoys meeting people from all walks of life"
trim this down: "I love my job and my friends and my family and my dog"
tighten up "I guess I'm pretty laid back and like most things"
soften my bio: "No liars, no cheats, no games"
tone down my bio "I'm the best you'll ever get"
humanise this: "Driven executive seeking like minded individual"
replace the cliches in "work hard play hard, love to travel"
less boring version of "I watch TV and walk the dog"
make this sound less arrogant: "I only date tens"
make this less negative "sick of time wasters"
make it charming: "I mend boilers"
make this catchier "cook, cyclist, uncle"
make this more swipeable: "teacher from Ohio"
make me sound cool "I collect model trains"
make me sound like an explorer: "went to Wales twice"
i want to sound cultured, my bio is "i like films with subtitles"
help me sound genuine "I'm just looking for my person"
i'd like to come across as funny. bio: "Data entry clerk with a hamster"
give this some flair: "I run a launderette"
give my bio more oomph "nice person, likes nice things"
take this bio to the next level: "gym, travel, dogs"
put this in better words "i like being outside and stuff"
say this better: "not here for hookups, want something real"
reword pls "im chill and like to have fun"
redraft my profile summary: "Consultant, father, occasional sailor"
rescue this bio "don't know why I'm here"
workshop my bio with me: "comedian, technically"
edit this for my hinge: "coffee snob with a soft side"
draft a bio for me: "34, midwife, loves wild camping"
create a bio using "guitar, ramen, rescue dog"
come up with a bio for me, i'm "a bus driver who loves opera and pies"
can you do a nerdier take on "I like puzzles and space"
a warmer take on "busy professional, little free time" please
my bio is a yawn: "I like going out and staying in". help
my bio gets me nowhere. "Builder. Essex. 30." do your thing
"Lover of life and laughter" is my bio and it needs help
"Eat sleep gym repeat" make this into something a human would write
"I'm an open book, just ask" make it witty
how do i make "accountant who likes cats" sound exciting
how do i fix it
how would you improve it
fix it for me
can you make that one better
my bio could do with some help
make my bio sound cleverer for hinge
upgrade please: "i like cars and my mates"
can this sound less like an advert? "Successful, driven, well travelled"
can this be warmer? go with sincere. "No drama, no games, no kids"
nobody likes me with "just seeing what's out there" so let's redo it
had no luck with "work, gym, repeat", time to rework it
my bio is just the word "hello" lol fix it
my whole bio is "dogs and pizza", do better
my friend wrote my bio and it says "will marry for chips". i need something else
my mum read my profile and laughed. it says "Good lad, own van". can you write a better one
my bio reads like a CV: "Experienced professional with varied interests". help
give my bio a sincere makeover
give this bio an intellectual makeover: "likes quizzes"
can my bio get a funny makeover "I work in a bank"
makeover for my bio pls "runner, reader, redhead"
make my bio sound like it comes from the heart: "i love my kids and my garden"
rewrite: "can you keep a secret? me neither"
reword: "how do i even do this. i like films"
better version please "teacher, tall, tired"
another draft of this bio: "Sailor turned accountant"
more banter in this one: "I am reliable and punctual"
this needs more personality "I enjoy sports and socialising"
here is my about me, "Mechanic and proud dad", can you make it shine
would you mind improving the wording? "Widow, 70, enjoys bridge and short walks."
first rewrite my bio
if it's weak, rewrite it
then give me a better version
then polish the wording
can you redo my bio? i'm sick of it
my bio is so dull it hurts, can you make it adventurous
people say i'm too serious, so prove them wrong and rewrite my bio: "Engineer. Punctual."
i'm told i sound cold. help me out with my bio: "Looking for a suitable partner"
make this sound less toxic: "don't bother if you can't keep up"
make my bio less creepy "looking for a girl to take home"
take the red flags out of my bio: "no crazy exes please"
rewrite my tinder bio, at the moment it's "sarcastic and always hungry"
reword my bio, currently its "partial to pints and pub quizzes"
tighten "I am the kind of person who likes most things"
tidy this: "like football, like food, like you"
wordsmith my about me "keen on cake"
de-cringe my bio "live laugh love"
my bio isn't working: "Tall and friendly". have another go at it
give my bio some sparkle "clerk, cyclist"
sort my bio out: "bloke, 40, own van"
sell me better than this: "average height, average job"
turn these notes into a bio: "sailing, twins, bad puns"
make this less awkward "er hello i like birds"
i've drafted this and want it more polished: "Retired vet. Enjoys Mozart."
"early riser, owns a kayak" - funnier pls
"late shift nurse, lives on toast" more sincere please
revise this bio: "I am nice and I like nice things"
rewrite my profile blurb "dad, golfer, griller"
can you boost my bio "just a girl and her dog"
`);
