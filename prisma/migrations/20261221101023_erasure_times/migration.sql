-- The defaults are set afterwards, so that existing rows stay null: they are older than any erasure that is queued.
ALTER TABLE "digests" ADD COLUMN "created_at" TIMESTAMPTZ(3);
ALTER TABLE "digests" ALTER COLUMN "created_at" SET DEFAULT CURRENT_TIMESTAMP;

ALTER TABLE "opt_outs" ADD COLUMN "chosen_at" TIMESTAMPTZ(3);
ALTER TABLE "opt_outs" ALTER COLUMN "chosen_at" SET DEFAULT CURRENT_TIMESTAMP;
