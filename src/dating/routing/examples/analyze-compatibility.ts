import { lines } from './lines.js';

export const analyzeCompatibility = lines(`
Are we compatible? Me: "hiking, cooking and old films". Them: "trail running, baking and jazz"
How well do we match? My profile says "early riser, loves camping" and hers says "night owl, loves museums"
are we compatible? i'm "a homebody who reads" and he's "a party animal who travels"
are we a good match? i like "cats, crochet and quiet nights", she likes "raves and road trips"
compatibility check: me "vegan, runner, no kids" her "bbq lover, gamer, two kids"
compatibility score for "teacher who loves camping" and "banker who loves spas"
check our compatibility. mine: "surf, tacos, live music". his: "chess, wine, opera"
how compatible are "a vegan yoga teacher" and "a butcher who hunts"
how compatible am i with her? my bio: "nerdy, loves sci fi" her bio: "sporty, loves the outdoors"
compare these two profiles: "Dog person, loves mountains" and "Cat person, loves beaches"
compare my profile "chef, cyclist" with hers "food critic, runner"
compare "introvert, bakes, reads" vs "extrovert, DJs, skis"
profile A: "30, accountant, golf and whisky" profile B: "28, artist, festivals and tea". match score?
person 1: "wants kids, lives in the country". person 2: "career first, city flat". would it work
would we get along? i love "museums and long lunches", he loves "football and pubs"
would we work? me: "quiet, religious, family oriented". him: "atheist, loud, always abroad"
would "a shy librarian" get on with "a touring drummer"
could "an early bird who runs" date "a bartender who sleeps till noon"
would "a city lawyer" and "a sheep farmer" make a good couple
do "a minimalist who cycles" and "a collector who loves cars" have a chance
is "a sober gym guy" a good fit for "a wine loving foodie"
will we click? I'm "into techno and tattoos". She's "into classical music and horses"
do you think we'd hit it off? i do "triathlons and meal prep", he does "poker and takeaways"
is she right for me? i'm "a 40 year old dad who fishes", she's "a nurse who loves the outdoors"
is he my type? i want "someone calm who likes books", his profile says "adrenaline junkie, never home"
is this a match? my bio is "plants, podcasts, pasta" and their bio is "gardening, audiobooks, pizza"
i'm "a nurse who loves dogs and hiking". he's "a coder who loves cats and gaming". are we a good fit
i like "board games and baking", she likes "climbing and camping", do we suit each other
I enjoy "bridge, walking and the theatre". She enjoys "cruises, bowls and her grandchildren". Would we be well suited?
me: "skater, vegan, 24" her: "horse girl, steak lover, 25" thoughts?
mine says "loves travel and spicy food", hers says "never left Kent, hates chilli". any hope?
his profile: "hunter, trucks, country music". mine: "vegetarian, bikes, indie". are we doomed 😂
she's "a doctor who runs marathons" and i'm "a musician who sleeps late". chances?
he is "very tidy and plans everything", i am "chaotic and spontaneous". can it last
what do we have in common? i'm into "photography and ramen", they're into "film cameras and sushi"
how much overlap is there between "yoga, travel, dogs" and "pilates, road trips, cats"
rate our match: I "teach piano and love hiking", he "builds boats and loves folk music"
score us as a couple. me - "bookish, tea, rain". him - "surfing, beer, sun"
what's our match percentage, i'm "a gamer and cook" and she's "a streamer and foodie"
give us a chemistry rating: "loud Italian who cooks" with "quiet Finn who saunas"
should i swipe right? my interests are "running, dogs, coffee" and his are "cycling, dogs, tea"
is it worth meeting him? I love "camping and early nights" but he loves "clubbing and city breaks"
how would my bio "Geologist, climber, soup fan" pair with her bio "Botanist, hiker, bread fan"
"coffee, cats, crime novels" vs "tea, dogs, fantasy novels" how compatible
"Loves the gym and early nights" and "Loves pubs and late nights", good match or not
do these two go together? first: "architect, jazz, sailing" second: "poet, blues, swimming"
trying to set up two friends. one is "a vet who loves karaoke", the other is "a pilot who loves quizzes". would they be good together
we've had two dates and i can't tell if it's going anywhere. i'm "a saver who likes routine", she's "a spender who likes surprises". how well matched are we
no openers yet, just tell me if we fit: i'm "a baker who swims", he's "a postman who paints"
r we compatable, me "anime and gym" her "kdramas and yoga"
analyze compatibility between "student, loves festivals" and "paramedic, loves sleep"
how do i line up with this guy? about me: "teacher, two cats, pub quizzes". about him: "roofer, one dog, darts"
am i a match for "a woman who sails and reads history"? i'm "a retired navy cook"
are we compatible
check my compatibility with my match
would we be a good match?
can you compare two profiles
how well do me and this girl match
do you think he and i would get along
compatibility test please
compare my profile with his
are we right for each other
then check how it matches with hers: "loves skiing and wine bars"
see if the new bio is compatible with his profile "plumber, darts, dogs"
compare the result to "florist who loves road trips"
tell me if we're a good fit
i like "running and reggae" and he likes "rowing and rock", are we a match
i love "cats and quiet pubs" and she loves "dogs and loud gigs". compatible?
anything in common here? I'm into "ballet, baking and chess". He lists "boxing, baking and cars".
I want "kids and a quiet life". His profile says "never settling, always moving". what are the chances
would "a teacher who loves routine" and "a roadie who lives on a bus" work out
would "a gym addict who counts macros" work with "a baker who never exercises"
can "a cat lady who hates noise" and "a drummer with three dogs" last
are "a nurse on nights" and "a farmer up at dawn" a good pair
odds for us? me "tidy, early, sober" him "messy, late, loves a drink"
how about me and her, i'm "a coder who climbs" and she's "a vet who sails"
then see how well the new one matches his: "cyclist, cook, cinema nut"
check how well it fits her bio "dancer, dog lover"
would my crush and i work out
what are our chances
match score: "golfer, grandad, gardener" + "swimmer, gran, painter"
what's the match rating for "vegan, poet" and "butcher, boxer"
is "a girl who parties every night" right for me? i'm "a dad who's in bed by ten"
are we compatible: i'm "a saver", he's "a gambler"
would we match, i'm "an introvert", she's "a socialite"
i want "marriage and a dog", she wants "freedom and a van". would it work
any future for "a workaholic banker" and "a beach bum"
is there potential between "a poet who hates sport" and "a rugby coach"
match or no match: "city girl, loves heels" and "farm boy, loves mud"
perfect pair or train wreck? "neat freak" and "hoarder"
soulmates? i "read and garden", she "paints and hikes"
are we meant to be? i'm "a dreamer who travels", he's "a planner who saves"
would we clash? me "loud, social, spontaneous", her "quiet, careful, homely"
would we gel, i "play guitar and cook", he "runs and volunteers"
do our interests line up? mine: "sailing, jazz" hers: "rowing, blues"
do our lifestyles fit: i "work nights and game", she "works days and hikes"
are we too different? i'm "religious and quiet", he's "a party guy"
how similar are we? me: "cats, books" them: "cats, films"
opposites attract? "vegan runner" and "bbq couch potato"
would there be a spark between "a scientist who dances" and "an artist who codes"
how good a match is "a chef who surfs" for "a teacher who dives"
do i stand a chance with her? i'm "a plumber who likes darts", she's "a barrister who likes opera"
should we date? i like "camping", he likes "hotels"
is he a good match for me? he's "a soldier who boxes", i'm "a florist who reads"
put these side by side: "loves rain and reading" and "loves sun and surfing"
run a compatibility report. A: "early riser, two dogs" B: "night owl, allergic to dogs"
compat check "gamer, introvert" / "gamer, extrovert"
fit score for me and him: i'm "sporty and blunt", he's "arty and sensitive"
she's into "ballet and wine", im into "darts and cider". could it work
we both like "hiking" but she "wants to move abroad". are we compatible
how would a date go between "a shy coder" and "a loud actor"
see if it suits her profile: "nurse, loves the sea"
how compatible am i with this guy i met on bumble
could "a strict vegan" and "a pig farmer" make it work
can "an army officer" and "a travelling juggler" make a go of it
would "a morning person" and "a club promoter" get along
would "a tax inspector" and "a street artist" be a good match
are "a pastry chef" and "a personal trainer" compatible
are "an astronomer" and "a sailor" a match
do "a goth librarian" and "a golf pro" go together
how well would "a surgeon who never rests" match with "a surfer with no job"
he's "a banker who skis" and im "a student who busks", have we got a shot
she's "a climber who hates cities" and i'm "a cabbie who loves London", do we stand a chance
im into "chess and podcasts", hes into "rugby and lager", is this going to work
i love "baking and musicals", she loves "mma and motorbikes". will this work out
i "want a big family", he "never wants children". is it hopeless
i'm "outdoorsy and tidy". she's "indoorsy and messy". do we make sense together
match check: "dentist who jogs" and "teacher who swims"
couple check, "loves dogs and mud" vs "loves cats and silk"
do we vibe? me: "poetry, rain, cafes" him: "cars, gyms, clubs"
Would these two people suit one another? The first "is fond of opera". The second "keeps ferrets".
how do these profiles match up? one says "quiet, crafts, church". the other says "loud, darts, pubs"
what do "a coder who games" and "a nurse who hikes" have in common
how much do we share if i like "sailing and gin" and he likes "rowing and rum"
are we a fit if i'm "always travelling" and she's "a total homebody"
is this a good pairing? "gardener, 50, likes jazz" and "chef, 48, likes blues"
tell me if me and this girl fit. my bio: "climber, cook". her bio: "swimmer, baker"
how well does my profile go with his? mine is "tea, tennis, travel" and his is "coffee, cricket, couch"
score the match between "runner, vegan, 30" and "smoker, gamer, 32"
should i bother with him? i'm "ambitious and always busy", he's "between jobs and chill about it"
what are the odds we last: me "country, horses, quiet" her "city, clubs, loud"
am i wasting my time? i want "something serious", his bio says "just here for fun"
then tell me whether it fits with hers: "painter, runner"
and check the new bio against his profile: "climber, dad"
would me and him be good together
is my match right for me? i really like her
he likes "darts and diesel engines". i like "ballet and brunch". is there hope for us
she loves "festivals and vans". i love "spreadsheets and sofas". any chance for us
would "a widower who gardens" suit "a divorcee who travels"
does "a student who parties" suit "a farmer who is up at five"
are "a lifeguard" and "a novelist" compatible?
two bios, what's the overlap? first: "chess, cheese". second: "cheese, climbing"
i "drink and sleep in". she "runs at dawn". could we be compatible
should i set up "a loud cousin who loves karaoke" with "a quiet friend who loves books"
on paper are we right: i'm "a saver", he "owns three motorbikes"
are we a good pair? me: "loves maps". him: "gets lost"
would we make a good couple, i'm "a teacher who hikes" and she's "a lawyer who sails"
do you see us working? i'm "messy and creative", he's "neat and logical"
is there chemistry here? my profile: "books and baths". her profile: "bikes and bars"
how well do these two fit: "vegan, cyclist" and "vegetarian, runner"
how aligned are we? i want "kids soon", he wants "to travel for years"
do we want the same things? mine: "marriage, suburbs". hers: "casual, city"
do we mesh? i'm into "film and food", she's into "football and festivals"
would we last? me "homebody", her "jet setter"
could it work between "a priest's son" and "a burlesque dancer"
could "a strict headteacher" and "a lazy musician" make it work
can "a dog person who camps" be happy with "a cat person who shops"
is "a cyclist who bakes" compatible with "a runner who brews"
is "an introverted coder" a match for "an outgoing nurse"
are "a poet" and "a plumber" well matched?
how would "a sailor" get along with "a seasick librarian"
rate this couple: "loud chef" and "quiet editor"
score our compatibility out of 100. her: "ballet, brunch". me: "boxing, beer"
give us a score. me: "hiking, folk". him: "gaming, rap"
percent match between "loves winter" and "loves summer"
compatibility reading for me, "a nurse who knits", and him, "a roofer who fishes"
compare our bios. mine: "Sunday roasts and long runs". his: "Friday pints and lie ins"
compare me "tidy, punctual" to her "chaotic, late"
my interests: "chess, cooking". her interests: "cooking, climbing". do we match
about me: "30, teacher, cats". about him: "34, pilot, dogs". good match?
i'm "a single mum who loves camping". his profile says "no kids, luxury hotels only". are we compatible
his bio says "always at the gym" and mine says "always at the bakery". would we get on
she likes "opera", i like "grime". too different?
he's "a Tory who hunts", i'm "a Green who forages". any point?
what would we even talk about? me: "physics, puzzles". her: "fashion, festivals". are we a fit
should i go for it? i'm "calm and bookish", she's "wild and sporty"
good match or bad match: "early bird baker" and "night owl DJ"
Would a "retired nurse who gardens" be well suited to "a widower who sails"?
ARE WE COMPATIBLE ME "TRUCKS" HER "HORSES"
are we compatiable, im "into cars" shes "into cats"
`);
