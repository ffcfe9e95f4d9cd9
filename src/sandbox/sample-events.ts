import type { CreateEventDto } from '../events/dto/create-event.dto';
import type { SaveSignupDto } from '../members/dto/signup.dto';

export interface SampleEvent extends Omit<CreateEventDto, 'date'> {
  /** At least 3 for a coming event, so that no reminder is due when the sandbox starts. */
  inDays: number;
  hours: [start: string, end: string];
  joiners?: number;
  isCancelled?: boolean;
  /** No question is required, so that a client can join any sample event with an empty body. */
  signup?: SaveSignupDto;
}

/** One event in each state that a client must show: open, full, online, not yet open, cancelled and over. */
export const SAMPLE_EVENTS: SampleEvent[] = [
  {
    title: 'An evening of lightning talks',
    description:
      'Six talks of five minutes, on whatever our members have built lately. **First-time speakers are welcome.**\n\n- 18:30 Doors and pizza\n- 19:00 Talks\n- 20:00 Time to chat',
    inDays: 3,
    hours: ['18:30', '21:00'],
    location: 'Main Library, Room 2',
    capacity: 40,
    tags: ['Talks', 'Beginners'],
    joiners: 5,
    signup: {
      note: 'The main door closes at six. Ring the bell at the side entrance.',
      questions: [
        { name: 'pizza', label: 'Which pizza?', type: 'choice', options: ['Any', 'Vegetarian', 'Vegan'] },
      ],
    },
  },
  {
    title: 'Rust workshop: your first command-line tool',
    description: 'We build a small search tool from nothing. Bring a laptop with Rust installed.',
    inDays: 9,
    hours: ['10:00', '13:00'],
    location: 'The Old Print Works',
    capacity: 3,
    tags: ['Rust', 'Workshop'],
    joiners: 4,
  },
  {
    title: 'Testing web services, online',
    description: 'How to write tests that are quick, steady and worth reading. There is time for questions.',
    inDays: 16,
    hours: ['19:00', '20:00'],
    location: 'Online',
    tags: ['Talks', 'Testing'],
    joiners: 2,
    signup: { note: 'Join the call at https://meet.example.com/testing' },
  },
  {
    title: 'Open-source hack day',
    description: 'A whole day to make your first contribution, with maintainers in the room to help.',
    inDays: 40,
    hours: ['09:30', '17:00'],
    location: 'The Old Print Works',
    capacity: 60,
    tags: ['Open Source', 'Beginners'],
    joinFrom: '-14d',
  },
  {
    title: 'Code and coffee in the park',
    description: 'Bring a blanket and a project.',
    inDays: 20,
    hours: ['11:00', '13:00'],
    location: 'Riverside Park',
    joiners: 1,
    isCancelled: true,
    statusNote: 'The park is closed that day. We will find a new date.',
  },
  {
    title: 'Getting started with TypeScript',
    description: 'Types from the ground up, for people who know a little JavaScript.',
    inDays: -12,
    hours: ['18:30', '20:30'],
    location: 'Main Library, Room 2',
    tags: ['TypeScript', 'Beginners'],
  },
];

export const SAMPLE_SERIES: SampleEvent = {
  title: 'Pair programming night',
  description: 'Every two weeks we pair up on small exercises, in any language.',
  inDays: 6,
  hours: ['18:00', '20:00'],
  location: 'Main Library, Room 1',
  capacity: 16,
  tags: ['Workshop'],
};
