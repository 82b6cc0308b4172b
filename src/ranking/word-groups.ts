import { stemOf } from './words.js';

/** Each line holds everyday English words that people ask for the same thing with. */
const SYNONYMS = `
find search lookup locate discover browse seek explore
create make generate build compose produce
add insert append include
delete remove erase discard eliminate wipe
cancel abort terminate stop quit halt revoke undo scrap
change update modify edit alter adjust amend switch rename
begin start launch initiate
end finish complete
block freeze lock suspend disable
enable activate unlock
reject decline deny refuse
send transfer forward
recommend suggest advice tip
compare comparison versus difference
convert conversion
calculate calculator compute math arithmetic formula equation
define definition meaning mean dictionary
summary summarize summarise overview recap
remind reminder remember forget
buy purchase shop order
price cost fee charge cheap expensive afford fare
discount coupon deal bargain voucher promo sale
money cash fund finance financial
pay paid payment bill invoice owe
refund reimburse repay return money
ship delivery deliver shipment parcel package courier postage arrive
book reserve reservation
hotel accommodation lodging motel hostel
flight fly airline plane airfare airport
luggage baggage suitcase bag
taxi cab ride
weather forecast rain snow sunny temperature humidity wind storm umbrella cold hot
restaurant diner cafe eatery dine bistro
customer client
movie film cinema actor actress
song music album playlist singer melody tune listen
picture image photo photograph pic
email mail inbox
message text sms chat
phone mobile telephone cellphone smartphone
alarm alert notification
schedule calendar appointment meeting agenda event
task todo chore remind
password passcode credential login
problem issue error fault bug trouble
broken damaged faulty defective
fix repair mend troubleshoot
status track progress
inventory stock availability
`;

/** Each line holds words of one topic. One may be the value that another asks for, as "French" is a language. */
const TOPICS = `
yes yeah yep yup sure ok okay agree correct true affirmative absolutely definitely certainly indeed confirm
no nope nah negative false incorrect wrong disagree
maybe perhaps possibly unsure uncertain undecided
hello hi hey hiya howdy greeting yo
goodbye bye farewell cya goodnight
thanks thankful grateful gratitude appreciate cheers thx
fetch retrieve obtain
replace substitute swap instead alternative exchange
restore recover revert
allow permit permission authorize approve
tell inform notify
help assist assistance support
sum plus add subtract minus multiply divide
write draft rewrite rephrase paraphrase
translate language spanish french german chinese japanese italian russian korean portuguese arabic
speak speech voice talk pronounce
repeat again
spend spent expense expenditure transaction
salary wage income paycheck earn paid
stock equity invest investor portfolio trading dividend
crypto cryptocurrency bitcoin blockchain ethereum
currency dollar euro yen peso
loan mortgage borrow debt
warranty guarantee
house home apartment property condo estate
rent lease rental hire
trip travel vacation holiday journey tour tourist itinerary destination sightseeing attraction
abroad overseas international foreign
car vehicle automobile auto truck suv
train rail railway subway metro
fuel gas petrol gasoline diesel
map direction route navigate
near nearby closest nearest local
location address place
celsius fahrenheit degree temperature
measure unit inch meter metre mile kilometer gram kilogram ounce liter litre gallon
food meal dish eat dinner lunch breakfast cuisine
food fruit vegetable meat chicken beef fish rice pasta bread cheese egg salad soup pizza cake
recipe cook bake ingredient
drink beverage coffee tea wine beer cocktail
diet nutrition nutrient nutritious calorie protein vitamin healthy
exercise workout fitness gym
doctor physician medical clinic hospital medicine health disease symptom sick ill illness
therapist psychologist psychiatrist counselor therapy
job career employment vacancy hiring recruit resume cv
company business firm corporation organization
employee staff worker colleague
advertise ad marketing campaign promote
law legal lawyer attorney court regulation legislation statute
politics government election parliament congress senate
news headline journalism newspaper
research paper academic scholarly scientific journal publication
learn study course lesson education tutorial teach tutor
school university college
quiz exam test trivia
book novel author literature read
volume loud louder quiet quieter mute
video clip footage
game gaming puzzle
sport football soccer basketball baseball tennis hockey league
event concert festival gig theater theatre
joke funny humor laugh meme
art painting artwork artist museum drawing
history historical ancient
space planet astronomy astronaut galaxy satellite
astrology horoscope zodiac
clothes clothing outfit fashion dress wear shirt apparel shoe
beauty cosmetic makeup skincare
gift present
child children kid baby toddler
pet dog cat animal
plant garden flower
document file pdf
chart graph diagram plot visualize
website site webpage web url internet online link
code programming software developer script repository
database sql
security vulnerability hack threat breach
fraud scam suspicious unauthorized
lost lose missing misplace stolen
review rating feedback opinion
latest recent newest current
big large huge
small little tiny
fast quick rapid speed
`;

const stemsByLine = (lines: string) =>
  lines
    .trim()
    .split('\n')
    .map((line) => [...new Set(line.split(' ').map(stemOf))]);

const synonyms = stemsByLine(SYNONYMS);
const groupsByStem = new Map<string, number[]>();
for (const [group, stems] of [...synonyms, ...stemsByLine(TOPICS)].entries())
  for (const stem of stems) groupsByStem.set(stem, [...wordGroupsOf(stem), group]);

/** Two stems are related when they have a group in common. */
export function wordGroupsOf(stem: string): readonly number[] {
  return groupsByStem.get(stem) ?? [];
}

/** The stems that may stand for this one. */
export function synonymsOf(stem: string): string[] {
  return wordGroupsOf(stem).flatMap((group) => synonyms[group] ?? []);
}
