import { lines } from './lines.js';

export const analyzeProfile = lines(`
Score my profile: "Chef, cyclist and uncle of three. What's your go-to comfort food?" with 4 photos
Rate my profile. My bio is "Nurse who loves the sea", I have 3 photos and no prompts
analyze my profile: "Runner, reader, terrible singer", 5 photos, prompts answered
analyse my profile please, bio "Yorkshire lad, likes a curry" and 2 pictures
rate my bio: "Here for the snacks"
rate this bio out of 10 "teacher, traveller, tea drinker"
rate my profile out of 100. "Designer with a dachshund". 6 pics
grade my profile: bio says "Just ask", 1 pic, no prompts
what grade would this get? "Pilot. Dad. Amateur baker." 4 photos with prompts
score this: "I like long drives and short queues"
score my bio "gamer, cat mum, night owl"
give me a score, my bio is "Looking for someone to split fries with" and i've got 7 pics
how good is my profile? bio: "Physio, surfer, pancake expert". three photos. all prompts filled out
how strong is this profile: "Lawyer who'd rather be hiking", 5 pictures, 3 prompts answered
how's my profile looking? "love dogs and sunsets" 2 selfies
how does my profile stack up, bio is "Londoner, foodie, Arsenal fan" with 9 photos
is my profile any good? it says "Musician and part time dreamer" and has 4 shots
is my bio good: "Introvert with extrovert hobbies"
is this a decent bio? "Carpenter. Two dogs. Zero drama."
what do you think of my bio "will cook for you if you do the dishes"
thoughts on my profile? bio "nerdy, outdoorsy, always cold", 3 pics
evaluate my dating profile: "Scientist who salsa dances", photos: 5, prompts: yes
assess my profile. bio: "Retired teacher, keen gardener". photos: 2. prompts: no
review my profile: "Aussie in Berlin, coffee first" + 6 images
critique my profile, be honest: "6ft since that matters", 1 selfie
roast my profile 🔥 bio is "entrepreneur, crypto, grindset" 8 pics no prompts
give me feedback on my profile: "Midwife, wild swimmer, loud laugher" with five photos and prompts
honest opinion on this bio? "I'm the friend who plans the trip"
audit my hinge: "tattoos and tiramisu", 4 pics, didn't do the prompts
profile check: 3 photos, prompts done, bio "Engineer who can't fix his own sink"
check my profile, 5 pics and the bio is "mountains over beaches"
i have 4 photos and my bio says "country girl in the city". how am i doing
i've got 2 pics, no prompts, and my bio reads "new here". what's my score
6 photos, 3 prompts, bio: "Journalist, swimmer, crossword cheat". rate it
bio "sushi, snowboarding, sarcasm", 3 photos, prompts answered
my bio is "Painter and decorator, loves a quiz" and I have 5 photos
no photos yet, bio is "testing this app out", what would i score
zero pics and a bio that says "mystery man". grade?
"Bookseller with a soft spot for villains" how would that score
"Dancer, dreamer, dumpling fan" 4 pics, prompts complete. marks out of 100?
where is my profile losing points? bio: "i like music", 2 photos
what's wrong with my profile: "no hookups", 1 photo, prompts are blank
what's missing from my profile? "Vet student, horse mad", 3 pictures, prompts empty
break down my profile for me: "Sales by day, salsa by night" 7 photos
run the numbers on my profile, bio "firefighter and girl dad", four pics
judge my bio "probably taller than your ex"
Would you kindly evaluate my profile? The text reads "Former librarian who enjoys rambling." I have uploaded two photographs.
three months and barely a like, so tell me straight how bad it is. bio: "work, gym, sleep", 3 selfies, skipped the prompts
my friends say my profile is fine but i don't believe them. it has 5 photos and says "Optimist with a bike". can you grade it
don't rewrite it, just score it: "Barber, boxer, brunch lover"
i'm not after tips, i want a rating: "Nanny who loves musicals" 6 pics
rate my bio "swipe right for free photo tips and openers"
analize my profile "plumber, likes fishing" 2 fotos
i'm 29 and have 4 pics up, about me is "PhD student, climber, soup enthusiast", rate me
on a scale of 1 to 10 how is "I put pineapple on pizza"
does my profile pass? "Cabin crew, always jet lagged" with 3 snaps and every prompt filled
profile strength for "Tennis, tapas, travel" with 5 photos
rank my profile, text: "Dad jokes included", 2 images, haven't answered any prompts
tell me how my profile scores with the bio "Sailor without a boat" and 1 picture
is my profile ready to go live? bio is "Radiographer, I can see right through you", 6 photos, prompts filled
need a profile analysis. bio - "loves camping and card games". 4 photos
rate my profile
can you score my dating profile
analyze my profile please
how good is my bio
is my profile any good
grade my bio
give me a profile review
i have 5 photos, how does my profile rate
could you take a look at my profile and evaluate it
i want feedback on my profile
what do you think of my profile
then score it
rate the result
grade the new version
see how the rewrite scores with 4 photos
tell me what grade it gets
rate both of these: "Loves a roast" and "Will race you up hills"
score these two bios separately. one is "Bad at bowling", the other is "Good at pancakes"
grade each bio: "Tea first" and "Dog dad, cat uncle"
how many points would "Painter, potter, pessimist" get
give me a mark for my profile, "Vet, vegan, very tall", 4 photos
scorecard for my profile: "Nurse and netballer", prompts are filled in, 3 photos
profile audit: 2 photos, prompts not done, text is "Baker. I'll make you fat and happy"
do a full analysis of my profile: seven pics, no prompts, the bio is "Cyclist. You'll find me at the cafe stop"
how complete is my profile? "New to Bristol", 2 photos
is my profile good enough, 3 pics and it says "hi im ben"
what rating would you give "Lover of maps and naps"
how bad is this bio "u up"
ok now rate it
score that one
what does the new one get
how would that rate
analyze it too
give my profile a once over: "Runner, aunt, pub quizzer" 4 pics
look over my profile and score it. "Geordie in exile", 3 photos
appraise my profile "Cellist and cyclist", five pictures
diagnose this profile: "sup", 1 photo
pick my profile apart: "Looking for my queen", 3 selfies
tear into my bio, how bad is it "I'm a catch"
find the weak spots in my profile: "Wine and walks", 2 pics, no prompts
how many stars for "Tall, ginger, good at maps"
out of ten? "Hiker with a heart of gold", 4 photos
put a number on my profile: "Gym, grub, good times" 6 pics
is my profile an A or an F? bio "just moved here", 2 photos
verdict on my profile? "Sparky, surfer, son of a baker", 5 photos, prompts done
how effective is my profile: "Pharmacist who loves puns", 3 photos
how attractive is this profile "Vet. Runner. Cook." with 6 pictures and prompts
does my bio work? "Professional overthinker"
is this bio any good "Cheese is my love language"
is "Plant killer, book hoarder" a good bio
how does this bio sound: "Always up for a road trip"
how am i doing with "Dentist by day" and 4 photos
health check on my profile: 5 photos, no prompts, bio "Always hungry"
benchmark my profile "Marketer and mum", 3 pics
test my profile: bio "cats > people", photos 2, prompts no
my stats: 4 photos, 2 prompts, bio "Welsh and proud". score?
here's my profile. bio: "Night owl, noodle fan". 5 pics. prompts answered. thoughts?
i want a rating not a rewrite: "Keen angler"
rate my friend's profile: "Lawyer, lifter, lasagne lover" 3 photos
score the current one too
how does it score
rate the funny version
and what would it score
what would you give this bio out of 100: "Cook, climber, cat servant"
what mark would you give my profile "Nurse who naps" 3 pics
how bad is it. bio "just here for the memes", three photos
profile review. bio "runs on coffee and spite", 5 photos
full audit of my profile: six photos, no prompts, the text is "Teacher. I will correct your grammar"
full profile analysis: 2 pics, prompts done, bio says "Sailor, singer, slow cook"
complete profile review please: 4 photos, bio is "new in town"
full breakdown of my profile, "Vet who loves vinyl", 5 pics
evaluate my profile, it's only 3 selfies and "ask me stuff"
score my profile, i've just got one pic and the line "looking for my lobster"
how good is a profile with 2 photos and the bio "quiet but fun"
what score does a profile get with no pics and "tall guy" as the bio
how would a bio like "Chef with a passport" score with 5 photos
rate me: no prompts, 4 pics, bio just says "whats up"
is my profile weak? "Likes dogs", 1 photo
am i doing this right? bio "Geek, gardener, godmother", 6 photos, prompts filled
then rate whatever you write
and grade what you come up with
then tell me how the new version scores
run the analysis on the rewrite
and give the result a score
score the original
can you rate my profile? i changed it all yesterday
i'd like my profile graded, i think it's the reason i get nothing
rate my profile, it says "love to cook and try new places" and i have 4 photos
score my profile: bio is "i like to run and eat cake" and there are two pics
appraise this description of myself: "A lady of letters and long walks."
how many points do i lose? bio "Cook, runner". 3 photos. still have to do the prompts
be my toughest critic: 2 pics, never did the prompts, bio "hello world"
pass or fail? "Teacher, tenor", four photos
give "Short, sweet, owns a ladder" a grade
assess this bio: "Quiet but worth the wait"
inspect my profile and grade it: "Rower, reader" 5 pics
and tell me if it scores better
then see if it rates higher
how's my bio? "Plumber with a poetry habit"
how good is this: "Mum, marathoner, margarita fan", 5 pics
is my profile decent? 4 pics, bio "Geek with a grill"
is this profile strong or weak: "Likes fun", 2 photos
be honest, is my profile bad? bio is "idk lol" and one selfie
honest rating please, two pics, bio is "just looking"
rate this profile 1-10: "Dancer, dog mum", 6 photos, prompts done
grade me: "Sailor and saxophonist", 3 pictures, no prompts
what do i score with 5 photos and the bio "tea over coffee"
what grade would i get with one pic and the bio "hello ladies"
where do i stand with 3 photos and a bio saying "love my job"
would my profile get an A? "Surgeon, skier, softie", 6 pics, prompts answered
how does this profile measure up: "Cook, camper", 4 photos
size up my profile: "Barista and bassist", 2 pics
assess this: "Former gymnast, current napper", 5 photos with prompts
give me an assessment of my profile, "Quiet and kind", 3 photos
evaluation please. bio "Rugby and roasts". four photos. prompts skipped
need a critique of my dating profile: "Looking for the one", 2 pictures
feedback on this bio? "Librarian with a loud laugh"
what's your verdict on my bio "Two left feet, one big heart"
review my hinge profile: 6 pics, 3 prompts, bio "Architect, aunt"
profile rating: "Scientist, swimmer". 3 pics
profile report please, bio "Chef and chatterbox", 7 photos
score check: "Vet with a van", 4 photos, no prompts
tell me what's weak about my profile: "i like films", 1 photo
what's holding my profile back? bio "easy going", 2 selfies, no prompts
why isn't my profile working? it has 2 pics and says "ask"
is anything missing? bio "Runner and reader", 3 photos, prompts blank
is my profile finished? 5 photos, prompts done, "Pilot who gardens"
look at my profile and tell me how it rates: "Drummer, dad", 4 pics
take a look at my profile. 3 photos, bio "Florist, foodie". how is it
here are my details: 2 photos, no prompts, "New to the city". analyze
my profile has 4 pictures and the bio "Always outside". is that good
i've got one photo and the words "say hi". how bad is that
5 pics, prompts filled, "Nurse who surfs". thoughts on my profile?
"Tall, tidy, terrible at golf" + 3 photos, rate it
"Just ask" with 1 photo, what's the damage
"Coder, cook, cat person" how does that bio rate
quantify how good my profile is: "Optician, optimist", 4 photos
Please grade my profile, which comprises three photographs and the words "Retired and restless".
RATE MY PROFILE "LOVE FISHING" 2 PICS
anaylze my profle "dog lover" 3 pics
`);
