import { lines } from '../lines.js';

export const questions = lines(`
what's the weather like tomorrow
what is the capital of Australia
who won the match last night
what was the score in the Lakers game
when does the football match start
can you fix my wifi
how do I improve my credit score
how can I improve my sleep
how much should I tip in New York
what's a good recipe for dinner
how do I make pancakes
how long should I boil an egg
what should I watch tonight
where can I buy a can opener
who is the opening act tonight
what are the opening hours of the post office
is it safe to swim after eating
is it safe to travel to Mexico
is tap water safe in Spain
is it ok to take ibuprofen with coffee
is this charger compatible with my iphone
is my printer compatible with windows
which blood types are compatible
what is the exchange rate for euros
what's a normal resting pulse
what does the word analysis mean
what does rizz mean
what is a moderate climate
who moderated the debate
what is biodiversity
who wrote the biography of Steve Jobs
what is carbon dating
what's the date today
how do I print photos from my phone
which camera should I buy
what is a high profile case
what is 15 times 12
how tall is Mount Everest
why is the sky blue
who is the president of France
do you like music
what's your favourite colour
what do you think about politics
do you believe in love
what is the meaning of life
can dogs eat grapes
how do I get a stain out of a shirt
should I learn Spanish or French
whatever
who founded bumble
is my data private
do you store my messages
what model are you
what did I just ask you
can I ask you something
is it safe to reheat chicken
is it safe to drive in snow
is it safe to leave a candle burning
is it bad to crack your knuckles
how do I match paint colours
what wine goes with steak
how do I get rid of ants
how do I get to the airport
how do I get better at chess
how do I change a tyre
how do I delete a photo
how do I upload a new picture
where do I edit my bio in the app
how do I hide my profile
how do I verify my profile
why is my profile not showing up
how do I delete a message I sent
why are my messages not sending
how do I report someone
where are my matches in the app
how do I log out
what is a super like
what does "breadcrumbing" mean
what does "ENM" stand for
how do you say "nice to meet you" in Japanese
who sang "call me maybe"
have you seen "The Notebook"
how do you spell "definitely"
what is an icebreaker
what does bio stand for
where does the word opener come from
how do I polish silver
should I tip the barber
which phone takes the best photos
how do I back up my pictures
what's the interest rate today
what's a good score in bowling
is this mushroom safe to eat
is my wifi secure
is it safe to fly while pregnant
what do the red flags at the beach mean
are Virgo and Gemini compatible
is this game compatible with my console
does blue match with brown
what time is the tennis match
where can I buy matches
how do I open a bank account
how do I start a business
how do I start running
who opened for Coldplay
which batsman is the best opener
what should I cook for my date
what should I wear to a wedding
where's a good bar near me
what should I get my dad for his birthday
how do I crop photos in photoshop
how do I make a photo book
is it safe to exercise with a fever
is it safe to sleep with the heater on
is it safe to walk a dog in the heat
is it ok to freeze cooked pasta
is "Breaking Bad" worth watching
is "Dune" a good book
what's the best pizza in town
what's the best way to learn guitar
what's the best phone to buy
is it ok to wear jeans to a funeral
is it ok to skip breakfast
is it safe to take vitamins every day
is it safe to eat raw eggs
is it safe to use public wifi
is it safe to cycle at night
how do I keep my plants alive
how do I get more followers on youtube
how do I start a conversation with my boss about pay
how do I take a screenshot
how many calories are in a banana
how many players are on a rugby team
what is the profile of an average voter
what's a low profile tyre
what is the match fee in cricket
what's the highest score in darts
what grade do I need to pass
which opener did India pick
what does moderate mean in politics
are these two drugs compatible
is this lens compatible with Canon
can you rate my cooking
can you order me a pizza
can you call my mum
can you play some music
can you speak French
can you see my profile
do you have feelings
do you ever sleep
how old are you
where are you from
how do I pause my account
how do I get verified
how do I restore my purchases
can I hide my age
why was my account suspended
`);
