-- CreateTable
CREATE TABLE "pending_requests" (
    "correlation_id" TEXT NOT NULL,
    "queue" TEXT NOT NULL,
    "guild_id" TEXT NOT NULL,
    "asked_at" TIMESTAMPTZ(3) NOT NULL,
    "sealed_job" TEXT NOT NULL,
    "check_at" TIMESTAMPTZ(3) NOT NULL,
    "was_missing" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "pending_requests_pkey" PRIMARY KEY ("correlation_id")
);
