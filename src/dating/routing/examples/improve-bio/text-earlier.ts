import { lines } from '../lines.js';

export const textEarlier = lines(`
my bio is "Looking for my partner in crime" and it's so boring, make it better
my bio says "ask me anything" can you do better
here's my bio: "Welder from Glasgow. Football and pints." make it funnier
"Fluent in sarcasm, lover of brunch" can you reword that for my profile
"not good at these things, just ask" rewrite pls
My current bio is "I'm a 42 year old lawyer who enjoys cooking and the theatre." Please make it more engaging.
My bio reads "Nurse. Tired." Help me out!
this is my bio "Tall and likes boats" help pls
nobody swipes on me and i think it's the bio. it says "Loyal, honest, no time wasters". sort it out?
my mate reckons my bio is dull. "I work in IT and like walking". could you liven it up
been on the apps for six months with no luck so maybe it's time for a change. current bio: "Easygoing, love to laugh, family first". can you rework it
I have recently returned to dating after many years and my daughter says my description is stiff. It reads: "Gentleman, 67, seeks companion for concerts." Would you kindly reword it?
what's a better way to say "i like staying in and watching tv" in my bio
any way to make "chef who hates cooking at home" sound more charming
bio: "hairdresser, karaoke queen, scared of geese". make it pop
bio is "plant dad and home brewer", more adventurous please
the bio i've got now is "send me your best photo tips" and i hate it, new one please
rewrite "Designer. Dreamer. Doer." but funny
I need a rewrite of "Sweet tooth, salty humour" in an adventurous tone
so far i have "teacher, two dogs, makes great tacos". help me word it better
a warmer take on "busy professional, little free time" please
my bio is a yawn: "I like going out and staying in". help
my bio gets me nowhere. "Builder. Essex. 30." do your thing
"Lover of life and laughter" is my bio and it needs help
"Eat sleep gym repeat" make this into something a human would write
"I'm an open book, just ask" make it witty
how do i make "accountant who likes cats" sound exciting
nobody likes me with "just seeing what's out there" so let's redo it
had no luck with "work, gym, repeat", time to rework it
my bio is just the word "hello" lol fix it
my whole bio is "dogs and pizza", do better
my friend wrote my bio and it says "will marry for chips". i need something else
my mum read my profile and laughed. it says "Good lad, own van". can you write a better one
my bio reads like a CV: "Experienced professional with varied interests". help
here is my about me, "Mechanic and proud dad", can you make it shine
my bio isn't working: "Tall and friendly". have another go at it
"early riser, owns a kayak" - funnier pls
"late shift nurse, lives on toast" more sincere please
my bio is mid. "gym and anime". upgrade it
what would you change "I'm fun, honest and loyal" to
how should i word "divorced with two kids and a mortgage" in my bio
this is my current bio: "Love to travel, love to eat". can you improve on that
current bio: "Ask me about my ferret". make it better
bio: "baker, biker, bad singer". rewrite
my profile says "not sure what to put". give me something better
i wrote "hard worker, family man" for my bio but it's flat. liven it up
i threw this together in two minutes, "likes music and food", can you finesse it
"Just a small town girl" is all i've got. help me make it a real bio
"paramedic, gamer, uncle" <- improve pls
"29, teacher, loves dogs" can you make that sound less dull
"coffee, code, climbing" make it wittier
My profile text is "Retired colonel, fond of dogs". I should like it to sound warmer.
`);
