-- AlterTable
ALTER TABLE "guild_configs" ADD COLUMN     "allows_catchup_schedules" BOOLEAN NOT NULL DEFAULT true;

-- CreateTable
CREATE TABLE "catchups" (
    "guild_id" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "caught_up_to" BIGINT,
    "chosen_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "cron" TEXT,
    "time_zone" TEXT,
    "next_run_at" TIMESTAMPTZ(3),
    "wake_at" TIMESTAMPTZ(3),
    "run_until" TIMESTAMPTZ(3),
    "last_run_at" TIMESTAMPTZ(3),
    "problem" TEXT,

    CONSTRAINT "catchups_pkey" PRIMARY KEY ("guild_id","user_id")
);

-- CreateIndex
CREATE INDEX "catchups_wake_at_idx" ON "catchups"("wake_at");
