-- A Postgres database as release 0.1.0 wrote it. Every later release must open it: never edit this file.
CREATE TABLE public.router_answers (
    owner text NOT NULL,
    key text NOT NULL,
    conversation_id text NOT NULL,
    expires_at bigint NOT NULL,
    request_hash text NOT NULL,
    answer text
);
CREATE TABLE public.router_conversations (
    id text NOT NULL,
    owner text,
    listed integer NOT NULL,
    turn_count integer NOT NULL,
    created_at bigint NOT NULL,
    used_at bigint,
    user_id text NOT NULL
);
CREATE TABLE public.router_counters (
    name text NOT NULL,
    value bigint NOT NULL
);
CREATE TABLE public.router_facts (
    kind text NOT NULL,
    minute bigint NOT NULL,
    fold bigint NOT NULL,
    facts text NOT NULL
);
CREATE TABLE public.router_lock_tickets (
    token text NOT NULL,
    id bigint NOT NULL,
    name text NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE SEQUENCE public.router_lock_tickets_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.router_lock_tickets_id_seq OWNED BY public.router_lock_tickets.id;
CREATE TABLE public.router_migrations (
    version integer NOT NULL
);
CREATE TABLE public.router_new_facts (
    id bigint NOT NULL,
    facts text NOT NULL
);
CREATE SEQUENCE public.router_new_facts_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.router_new_facts_id_seq OWNED BY public.router_new_facts.id;
CREATE TABLE public.router_rollups (
    kind text NOT NULL,
    width bigint NOT NULL,
    start bigint NOT NULL,
    tallies text NOT NULL
);
CREATE TABLE public.router_turns (
    id text NOT NULL,
    conversation_id text NOT NULL,
    "position" integer NOT NULL,
    revision integer NOT NULL,
    state text NOT NULL,
    created_at bigint NOT NULL,
    tokens integer NOT NULL,
    answered_at bigint,
    fact text,
    title text,
    transcript text NOT NULL,
    view text NOT NULL,
    trace text NOT NULL
);
ALTER TABLE ONLY public.router_lock_tickets ALTER COLUMN id SET DEFAULT nextval('public.router_lock_tickets_id_seq'::regclass);
ALTER TABLE ONLY public.router_new_facts ALTER COLUMN id SET DEFAULT nextval('public.router_new_facts_id_seq'::regclass);
INSERT INTO public.router_answers VALUES ('local', 'u5DeKdqKq8yLaoFtAzbRwoNM1mKGbpI2UPS7aNGjIWs', '01a29033-abfd-7e98-9a6c-29745a12b580', 1797802035642, 'yD-61oaVxzCcb9SES_ZzBI2dmjR6LaNL-9PUXSYdeYk', '{"conversationId":"01a29033-abfd-7e98-9a6c-29745a12b580","turnId":"01a29033-ac07-75c7-82d7-77a3a7342b4d","status":"completed","response":"Found it.","toolsCalled":["look"],"toolCalls":[{"id":"thMmbW0eq","name":"look","round":1,"arguments":{},"status":"ok","result":{"done":"look"},"durationMs":0.16}],"servedBy":"primary","degraded":false,"warnings":[],"usage":{"modelCalls":2,"inputTokens":20,"outputTokens":10,"cachedTokens":0,"costUsd":0.00015},"durationMs":414}');
INSERT INTO public.router_conversations VALUES ('01a29033-abfd-7e98-9a6c-29745a12b580', 'local', 1, 2, 1797715635208, 1797715635760000, 'local');
INSERT INTO public.router_counters VALUES ('folds', 0);
INSERT INTO public.router_counters VALUES ('probes', 1);
INSERT INTO public.router_migrations VALUES (1);
INSERT INTO public.router_migrations VALUES (2);
INSERT INTO public.router_migrations VALUES (3);
INSERT INTO public.router_new_facts VALUES (1, '{"calls":[[1797715635453,"look",1,null,0.16]],"turns":[[1797715635622,0,414.06,"primary",0,2,20,10,0,0.00015,"passed"]]}');
INSERT INTO public.router_new_facts VALUES (2, '{"calls":[],"turns":[[1797715635760,0,30.38,"primary",0,1,10,5,0,0.000075,"passed"]]}');
INSERT INTO public.router_turns VALUES ('01a29033-ac07-75c7-82d7-77a3a7342b4d', '01a29033-abfd-7e98-9a6c-29745a12b580', 1, 2, 'completed', 1797715635208, 33, 1797715635622, '[1797715635622,0,414.06,"primary",0,2,20,10,0,0.00015,"passed"]', 'Look it up', '{"messages":[{"role":"user","text":"Look it up"},{"role":"assistant","text":"","calls":[{"id":"thMmbW0eq","name":"look","arguments":"{}","opaque":{"source":"u6VD_F5Haymr","data":{"id":"call_1"}}}]},{"role":"tool","callId":"thMmbW0eq","name":"look","content":"{\"done\":\"look\"}"},{"role":"assistant","text":"Found it.","calls":[]}]}', '{"message":"Look it up","createdAt":"2026-12-19T21:27:15.208Z","conversationId":"01a29033-abfd-7e98-9a6c-29745a12b580","turnId":"01a29033-ac07-75c7-82d7-77a3a7342b4d","status":"completed","response":"Found it.","toolsCalled":["look"],"toolCalls":[{"id":"thMmbW0eq","name":"look","round":1,"arguments":{},"status":"ok","result":{"done":"look"},"durationMs":0.16}],"servedBy":"primary","degraded":false,"warnings":[],"usage":{"modelCalls":2,"inputTokens":20,"outputTokens":10,"cachedTokens":0,"costUsd":0.00015},"durationMs":414}', '{"steps":[{"type":"model","startMs":16,"rung":"primary","round":1,"offered":["look","pay"],"operation":"chat","provider":"127.0.0.1:34827","model":"gpt-4o","durationMs":91,"inputTokens":10,"outputTokens":5,"cachedTokens":0,"costUsd":0.00007500000000000001,"finishReason":"tool_calls"},{"type":"tool","id":"thMmbW0eq","name":"look","ran":true,"startMs":245,"durationMs":0.16},{"type":"model","startMs":368,"rung":"primary","round":2,"offered":["look","pay"],"operation":"chat","provider":"127.0.0.1:34827","model":"gpt-4o","durationMs":45,"inputTokens":10,"outputTokens":5,"cachedTokens":0,"costUsd":0.00007500000000000001,"finishReason":"stop"}]}');
INSERT INTO public.router_turns VALUES ('01a29033-ae11-7a53-9805-7a9f8d11c834', '01a29033-abfd-7e98-9a6c-29745a12b580', 2, 0, 'waiting', 1797715635729, 55, 1797715635760, '[1797715635760,0,30.38,"primary",0,1,10,5,0,0.000075,"passed"]', NULL, '{"messages":[{"role":"user","text":"Pay 5"},{"role":"assistant","text":"","calls":[{"id":"16ALys61Q","name":"pay","arguments":"{\"amount\":5}","opaque":{"source":"u6VD_F5Haymr","data":{"id":"call_2"}}}]},{"role":"tool","callId":"16ALys61Q","name":"pay","content":"{\"status\":\"awaiting_approval\",\"note\":\"It has not run.\"}"},{"role":"assistant","text":"I need your approval to run \"pay\":\n- amount: 5","calls":[]}],"continuation":{"progress":{"opening":[{"role":"user","text":"Pay 5"}],"rounds":[{"message":{"role":"assistant","text":"","calls":[{"id":"16ALys61Q","name":"pay","arguments":"{\"amount\":5}","opaque":{"source":"u6VD_F5Haymr","data":{"id":"call_2"}}}]},"slots":[{"record":{"id":"16ALys61Q","name":"pay","round":1,"arguments":{"amount":5},"status":"awaiting_approval","durationMs":0},"ran":false,"content":"{\"status\":\"awaiting_approval\",\"note\":\"It has not run.\"}"}]}]}}}', '{"message":"Pay 5","createdAt":"2026-12-19T21:27:15.729Z","conversationId":"01a29033-abfd-7e98-9a6c-29745a12b580","turnId":"01a29033-ae11-7a53-9805-7a9f8d11c834","status":"awaiting_approval","response":"I need your approval to run \"pay\":\n- amount: 5","toolsCalled":[],"toolCalls":[{"id":"16ALys61Q","name":"pay","round":1,"arguments":{"amount":5},"status":"awaiting_approval","durationMs":0}],"servedBy":"primary","degraded":false,"warnings":[],"usage":{"modelCalls":1,"inputTokens":10,"outputTokens":5,"cachedTokens":0,"costUsd":0.000075},"durationMs":30}', '{"steps":[{"type":"model","startMs":1,"rung":"primary","round":1,"offered":["look","pay"],"operation":"chat","provider":"127.0.0.1:34827","model":"gpt-4o","durationMs":11,"inputTokens":10,"outputTokens":5,"cachedTokens":0,"costUsd":0.00007500000000000001,"finishReason":"tool_calls"}]}');
SELECT pg_catalog.setval('public.router_lock_tickets_id_seq', 3, true);
SELECT pg_catalog.setval('public.router_new_facts_id_seq', 2, true);
ALTER TABLE ONLY public.router_answers
    ADD CONSTRAINT router_answers_key PRIMARY KEY (owner, key);
ALTER TABLE ONLY public.router_conversations
    ADD CONSTRAINT router_conversations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.router_counters
    ADD CONSTRAINT router_counters_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.router_facts
    ADD CONSTRAINT router_facts_key PRIMARY KEY (kind, minute, fold);
ALTER TABLE ONLY public.router_lock_tickets
    ADD CONSTRAINT router_lock_tickets_pkey PRIMARY KEY (token);
ALTER TABLE ONLY public.router_migrations
    ADD CONSTRAINT router_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.router_new_facts
    ADD CONSTRAINT router_new_facts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.router_rollups
    ADD CONSTRAINT router_rollups_key PRIMARY KEY (kind, width, start);
ALTER TABLE ONLY public.router_turns
    ADD CONSTRAINT router_turns_in_order UNIQUE (conversation_id, "position");
ALTER TABLE ONLY public.router_turns
    ADD CONSTRAINT router_turns_pkey PRIMARY KEY (id);
CREATE INDEX router_answers_by_conversation ON public.router_answers USING btree (conversation_id);
CREATE INDEX router_answers_by_expiry ON public.router_answers USING btree (expires_at);
CREATE INDEX router_conversations_by_owner ON public.router_conversations USING btree (owner, listed, used_at, id);
CREATE INDEX router_conversations_by_use ON public.router_conversations USING btree (used_at);
CREATE INDEX router_lock_tickets_in_order ON public.router_lock_tickets USING btree (name, id);
CREATE INDEX router_turns_by_answer ON public.router_turns USING btree (answered_at, id);
