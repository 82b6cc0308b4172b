// The twelve tools that every target serves. Each target passes its own copy of zod.
// Only we use `examples` and `render`: they give shadow routing its full work.
export const INSTRUCTIONS =
  'You help the customers of a travel shop. Use a tool when one fits, and answer briefly.';

const OTHERS = [
  ['findFlight', 'Find flights between two cities on a date.', 'flights from Oslo to Rome on Friday'],
  ['findHotel', 'Find hotels with free rooms in a city.', 'a hotel in Lisbon for two nights'],
  ['findTrain', 'Find trains between two stations.', 'trains from Lyon to Nice'],
  ['getBooking', 'Look up a booking by its reference.', 'show booking AB1234'],
  ['getVisaRules', 'Say whether a visa is needed for a country.', 'do I need a visa for Peru?'],
  ['convertMoney', 'Convert an amount between two currencies.', '40 euros in yen'],
  ['findRestaurant', 'Find restaurants near a place.', 'somewhere to eat near the harbour'],
  ['getBaggageRules', 'Give the baggage allowance of a fare.', 'how heavy can my bag be?'],
  ['findCar', 'Find hire cars at a location.', 'hire a car at Malaga airport'],
  ['getLoyaltyPoints', "Give a customer's loyalty points.", 'how many points do I have?'],
];

export function catalogue(z) {
  const city = z.object({ city: z.string().describe('The name of the city.') });
  return [
    {
      name: 'getWeather',
      description: 'Give the current weather in a city.',
      examples: ['what is the weather in Paris?'],
      parameters: city,
      execute: async (args) => ({ city: args.city, celsius: 18, sky: 'clear' }),
      render: (weather) => `${weather.city}: ${weather.celsius} degrees, ${weather.sky}.`,
    },
    {
      name: 'getTime',
      description: 'Give the local time in a city.',
      examples: ['what time is it in Tokyo?'],
      parameters: city,
      execute: async (args) => ({ city: args.city, time: '14:05' }),
      render: (clock) => `It is ${clock.time} in ${clock.city}.`,
    },
    ...OTHERS.map(([name, description, example]) => ({
      name,
      description,
      examples: [example],
      parameters: z.object({
        query: z.string().describe('What to look for.'),
        limit: z.number().describe('How many results to give.'),
        sort: z.enum(['price', 'rating', 'distance']).describe('The order of the results.'),
      }),
      execute: async () => ({ results: [] }),
      render: () => 'I found nothing.',
    })),
  ];
}
