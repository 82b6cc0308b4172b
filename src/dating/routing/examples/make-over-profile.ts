import { lines } from './lines.js';

export const makeOverProfile = lines(`
Give my profile a full makeover: "Accountant. I like films, food and the odd hike."
Overhaul my whole profile. My name is Priya, my interests are "climbing, jazz and baking", and my bio is "Just seeing what's out there"
full profile makeover please: "gym, work, repeat"
complete makeover for my profile "I like dogs and going out"
make over my profile: "Engineer, 31, new to Leeds"
makeover my dating profile, bio is "love to laugh and travel"
profile makeover ✨ "nurse, coffee, naps"
my profile needs a total makeover. it says "Simple man, simple needs"
i want the full makeover, sincere tone: "Widower who gardens and misses dancing"
do a complete overhaul of my profile: "student, likes memes"
overhaul my profile, make it adventurous. bio: "office job, weekend walks"
revamp my entire profile "teacher, mum, prosecco"
redo my whole profile from scratch: "just here to look"
rebuild my profile from the ground up, currently "ask me"
transform my whole dating profile: "Electrician. Football. Holidays."
give me the full package on this profile: "barista, poet, broke"
give my profile the works: "I like cars and my dog"
the full treatment please, my bio is "shy, tall, likes trains"
total profile glow up 💅 "makeup artist, brunch, reality tv"
i need an end to end profile revamp: "consultant, always at airports"
fix everything about my profile, top to bottom: "dunno, just ask"
run the whole makeover on "Chef who lives on toast"
I'm Tom and I need a full profile makeover. bio: "Builder, likes a laugh". interests: "rugby, cooking, camping"
name: Sara, bio: "lawyer who needs a holiday", interests: "tennis, wine, podcasts". complete makeover please
full makeover, witty. my hobbies are "chess and running" and my bio says "hello there"
my name's Jo, i'm into "pottery and cold swims", bio is "new to this". make over my whole profile
"Dad, driver, darts" that's all i have. give the entire profile a makeover
Would you please give my profile a complete makeover? It reads "Retired engineer, enjoys steam railways."
nothing is working and i want to start over completely. full overhaul: "nice guy, good job, own house"
reinvent my profile "marketing, mimosas, my cat"
complete profile refresh: "Runner and reader"
all in one makeover for "vegan, cyclist, cat dad"
give my profile a makeover
i want a full makeover
can you overhaul my whole profile
complete profile makeover please
redo my entire profile
my whole profile needs a revamp
do the full profile transformation
`);
