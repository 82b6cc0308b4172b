import { lines } from './lines.js';

export const getProfileTips = lines(`
How do I choose my profile photos?
What should I put in my bio?
photo tips
pic advice please
tips for my pictures
got any advice on profile pics
what kind of photos work best
which picture should go first
how many photos should i have
should i use a selfie as my main pic
are mirror selfies a turn off
is it bad to wear sunglasses in my photos
do shirtless gym pics work
should I include a photo with my dog
is it ok to use filters on my pics
do i need professional headshots for hinge
how do i look better in pictures 📸
my photos are awful, what should i do
what should i wear in my profile pictures
best lighting for dating app pics?
is it fine to have my kids in my photos
should i smile in my first photo or look serious
how old is too old for a profile picture
what pics should i avoid
i'm not photogenic at all, any pointers
Could you advise me on selecting suitable photographs?
help with my photos
bio tips
any advice for writing a bio
tips on my about me section
how do i write a good bio
how long should a bio be
what should i avoid saying in my bio
should i mention my height in my bio
are emojis in a bio cringe
is it better to be funny or serious in a bio
dos and donts for bios
common bio mistakes?
how do people make their bios stand out
what do women look for in a bio
should my bio say that i want kids
i never know what to write about myself, any guidance
don't rewrite anything, i only want pointers on bios
some ideas for what goes in a profile description
how do i describe myself without bragging
is an empty bio a dealbreaker
teach me to write a better bio myself
how should i answer the prompts
messaging tips
texting advice pls
tips for first messages
any tips on openers in general
how do i keep a conversation going
my chats always die after a day, what am i doing wrong
why do people stop replying to me
how do i stop getting ghosted 👻
how soon should i reply to a match
is double texting bad
when should i ask her out
how long should we chat before meeting up
how do i flirt over text
how can i be less boring in dms
what makes a first message work
is just saying hey a bad opener
i'm a dry texter, help
how do i move from small talk to a date
advice on talking to matches
how to get more replies
when is it ok to ask for a number
what are good things to talk about with matches
nobody answers my messages, any advice
etiquette for messaging on bumble?
i run out of things to say, how do i fix that
not openers, just advice on how to chat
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
throw in some photo advice
tell me how to pick good pictures
share a few texting pointers too
i'd love some bio writing advice as well
what works on these apps
how do i have more success with online dating
recommendations for a stronger profile?
how much detail belongs in an about me
what goes in the about me part
what do good bios have in common
explain what a strong bio looks like
bio advice
what should a bio include
is it ok to list dealbreakers in my bio
ideas for my bio?
also some quick bio tips
drop a few tips on pics
plus tips on messaging
are photos with friends ok
are car selfies bad
should my pictures show my hobbies
black and white photos, yes or no
what order should my pics be in
how do i take a decent selfie
photo dos and don'ts
do hats in pics hurt my chances
conversations keep dying on me
my matches stop responding, help
chats fizzle out after hello, why
how do i avoid being boring when i text people
how often should i message someone
how do i keep her interested over text
what do i do when the convo goes dry
help me get better at texting
she left me on read, should i message again
what should i never say in a first message
how do i write better openers myself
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
tips for texting a shy girl
any tricks for messaging someone who gives short answers
advice on chatting to someone older
how do i write a self summary that people like
matches never answer me
any messaging tips?
any photo tips while you're at it
a few general tips as well
advice on my pics
what photos should i use
what makes a good main photo
what sort of pictures do women like
how do i pick my best shots
should my first pic be a close up
is a photo with an ex cropped out bad
are travel pics overdone
posed or natural photos, which is better
do blurry pictures matter
i only have selfies, is that a problem
are fish photos really that bad
should i show my whole body in a photo
lessons on taking better profile pictures
photo guidelines?
how do i get good photos with no one to take them
what's the formula for a great bio
rules of thumb for bios
what should i leave out of my bio
should i put my job in my bio
is a one line bio enough
do people even read bios
how honest should my bio be
how do i make a bio funny without trying too hard
what are the worst bio cliches
how should i structure my about me
guidance on writing about myself
pointers for the written part of my profile
how do i keep the chat from getting stale
how do i deal with one word answers
how do i revive a dead conversation
how do i get past small talk
how many messages before asking for a date
should i text first or wait
is it ok to use emojis when messaging
how do i banter
what kind of questions get replies
how do i come across well in messages
strategies for better conversations
coach me on texting
i freeze up when chatting, any advice
why do my openers never get a response
do pickup lines actually work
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
how many pictures is enough
is six photos too many
how many selfies are ok
are filters a mistake
are group pics a no go
are baby photos a bad look
do men like bikini pics
is it a red flag to only have selfies
is a hat in every photo a problem
what do i do about bad photos
help me choose my pictures
bio writing basics
bio 101
photos 101
crash course in writing a bio
how should a bio start
is a blank bio ok
short or long bio, which works
what's a good length for a bio
what are bio red flags
what's the right way to keep a conversation alive with a match
what is the polite way to end a chat
how do i ask for his number
how do i get her to open up
he takes days to reply, what should i do
how do i suggest meeting without being pushy
what do i talk about after hello
how do i not come on too strong
how do i get better at openers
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
and some tips on texting
and how do i pick better pics
also what makes a good profile
is it bad to answer straight away
is it weird to send voice notes to a match
is it ok to message first as a woman
is it rude to leave a match on read
is it too soon to ask for a date after two days of chatting
got some tips for my bio?
have you got advice for my pictures
got pointers for my messages?
how do i compliment someone without being weird
how can i be flirty and not creepy
group photos: good or bad
emojis in a bio: yes or no
is 3 photos enough
are two pictures too few
is one selfie enough for a profile
cat in my main photo, cute or cringe
sunglasses in pics, good idea or not
what should i wear for a photo shoot
cheat sheet for tinder
any shortcuts for doing well on hinge
what do i say once "how was your weekend" runs out
how do i follow up after "hey"
how do i suggest meeting in person
how much should the written part give away
`);
