import { lines } from '../lines.js';

export const photos = lines(`
How do I choose my profile photos?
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
throw in some photo advice
tell me how to pick good pictures
drop a few tips on pics
are photos with friends ok
are car selfies bad
should my pictures show my hobbies
black and white photos, yes or no
what order should my pics be in
how do i take a decent selfie
photo dos and don'ts
do hats in pics hurt my chances
any photo tips while you're at it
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
do pickup lines actually work
how many pictures is enough
is six photos too many
how many selfies are ok
are group pics a no go
are baby photos a bad look
do men like bikini pics
is it a red flag to only have selfies
is a hat in every photo a problem
what do i do about bad photos
help me choose my pictures
photos 101
and how do i pick better pics
have you got advice for my pictures
group photos: good or bad
is 3 photos enough
are two pictures too few
is one selfie enough for a profile
cat in my main photo, cute or cringe
sunglasses in pics, good idea or not
what should i wear for a photo shoot
what photos get the most matches
what should my lead photo be
do i need a full body shot
are gym selfies cringe
are pets in photos a good idea
is it fine to use an old picture
can i use a photo from a wedding
how do i pose for dating pics
how do i look less awkward in photos
what background is best for a profile pic
which pics should i delete from my profile
any rules for profile pictures
what's the ideal number of photos
how many pics is too few
photo ideas for a guy who hates cameras
my pictures aren't getting likes, what should i change
advise on fotos
`);
