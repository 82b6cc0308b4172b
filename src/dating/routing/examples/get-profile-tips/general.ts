import { lines } from '../lines.js';

export const general = lines(`
some ideas for what goes in a profile description
how do i describe myself without bragging
how do i stop getting ghosted 👻
when should i ask her out
how do i move from small talk to a date
advice on talking to matches
when is it ok to ask for a number
what are good things to talk about with matches
i run out of things to say, how do i fix that
any tips?
give me some dating advice
profile tips
advice for my dating profile
how do i make my profile better
how can i improve my profile overall
how do i stand out on tinder
i'm new to dating apps, where do i start
just downloaded hinge, what should i know
why am i not getting any likes
i get zero matches, what can i do
what makes a great dating profile
best practices for online dating
biggest mistakes people make on dating apps
top tricks for doing well on bumble
back on the apps after a divorce and feeling lost. any words of wisdom?
I am seventy and new to all this. What general guidance would you offer?
give me the basics
beginner's guide to dating profiles please
any hacks to get more right swipes
what's the secret to a profile that works
suggestions to boost my match rate
hit me with your best advice
quick pointers for a newbie
crash course on online dating
no need to score anything, just share some general tips
what works on these apps
how do i have more success with online dating
recommendations for a stronger profile?
how do i ask someone out on the app
first week on hinge at 45, what should i know
never used tinder before, how does one do well
online dating for dummies please
dating apps 101
how do i attract better matches
how can i get more likes
what's your number one dating tip
general advice please
what should every profile have
help me do better on the apps
how do i make a good first impression online
any dating app wisdom
how do i write a self summary that people like
a few general tips as well
pointers for the written part of my profile
how do i get past small talk
how do i banter
what are the unwritten rules of dating apps
how do i get noticed on hinge
my profile isn't getting any attention, what can i do
nobody swipes right on me, advice?
how do i make my profile more attractive in general
what do successful profiles do differently
what am i supposed to do on these apps
tips for a shy guy on dating apps
advice for dating over fifty
how do i stay safe with online dating
give me a checklist for a good profile
ways to improve a dating profile
what turns people off in a profile
teach me the ropes
need some pointers
are filters a mistake
how do i ask for his number
how do i get her to open up
how do i suggest meeting without being pushy
what do i talk about after hello
how do i not come on too strong
what am i doing wrong, i never get matches
no one ever likes me back, what should i change
a month on tinder and nothing, what gives
why do i get so few matches
i keep striking out on the apps, help
what should i know before i start online dating
how do i get more dates
how to not suck at dating apps
give me your three best tips
what would you tell a total beginner
Have you any advice for a newcomer to internet dating?
also what makes a good profile
is it weird to send voice notes to a match
is it rude to leave a match on read
how do i compliment someone without being weird
cheat sheet for tinder
any shortcuts for doing well on hinge
what do i say once "how was your weekend" runs out
how do i follow up after "hey"
how do i suggest meeting in person
how much should the written part give away
should i crop my friends out
when do i suggest a video call
how do i stop sounding like an interview
what does everyone get wrong on their profile
what are common profile mistakes
what makes a profile attractive
how do i get more right swipes
how do i beat the algorithm
how do i succeed on dating apps
how can i boost my profile
how do i come across as more approachable
what should i focus on to get matches
i'm getting no matches, any ideas
online dating tips for men
advice for a woman new to bumble
any pointers before i set up my profile
what's your best advice for hinge
i need dating app help in general
tips for making a good profile
how do i do online dating
TIPS PLEASE
any tipps for my profile
`);
