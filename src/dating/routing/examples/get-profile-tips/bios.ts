import { lines } from '../lines.js';

export const bios = lines(`
What should I put in my bio?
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
is an empty bio a dealbreaker
teach me to write a better bio myself
i'd love some bio writing advice as well
how much detail belongs in an about me
what goes in the about me part
what do good bios have in common
explain what a strong bio looks like
bio advice
what should a bio include
is it ok to list dealbreakers in my bio
ideas for my bio?
also some quick bio tips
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
bio writing basics
bio 101
crash course in writing a bio
how should a bio start
is a blank bio ok
short or long bio, which works
what's a good length for a bio
what are bio red flags
got some tips for my bio?
emojis in a bio: yes or no
is it ok to leave the bio empty
is it ok to mention my kids in my bio
should i say what i'm looking for in my bio
should my bio be funny
what should i write in my bio
what do i put in the about section
what makes a bio boring
what's a good way to end a bio
funny bio or serious bio?
how do i sound confident in a bio
things to avoid in a bio
advice for a first bio
guidelines for bios
what's the trick to a good bio
`);
