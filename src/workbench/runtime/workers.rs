//! The parser's thread and the analyses' thread. Each runs one job and keeps only the newest waiting, so typing builds
//! no backlog, and an error shows at once however long an analysis takes.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};
use std::{io, thread};

use super::{Event, Launch};
use crate::analysis::Cache;
use crate::files;
use crate::solver::Budget;
use crate::workbench::store::Message;
use crate::workbench::store::checked::{Check, Checked};
use crate::workbench::store::panes::PaneJob;

/// The recursive operations on decision diagrams go as deep as the model has variables. Only what is used is mapped.
const STACK: usize = 1 << 30;
const FIRST_PROGRESS: Duration = Duration::from_millis(200);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(500);

pub struct Workers {
    checks: Sender<Check>,
    jobs: Sender<(u64, PaneJob, Arc<Budget>)>,
    running: Option<Running>,
    memory_limit: usize,
    time_limit: Option<Duration>,
}

struct Running {
    /// The worker holds the only other reference, and lets go when the job ends.
    budget: Arc<Budget>,
    started: Instant,
    progress_due: Instant,
}

impl Workers {
    pub fn start(launch: &Launch, sender: &Sender<Event>) -> io::Result<Self> {
        let reply = sender.clone();
        let checks = worker("parser", move |job| drop(reply.send(Message::Checked(Box::new(check(job))).into())))?;
        let (reply, mut cache) = (sender.clone(), Cache::default());
        let jobs = worker("analysis", move |(number, job, budget): (u64, PaneJob, Arc<Budget>)| {
            let send = |message: Message| drop(reply.send(message.into()));
            let run = || {
                super::panics::on_request("analysis");
                job.run(&cache, &budget, &mut |answer| send(Message::Answered(answer)))
            };
            if let Err(panic) = catch_unwind(AssertUnwindSafe(run)) {
                cache = Cache::default();
                send(Message::Failed(fault("analysis", &*panic)));
            }
            drop(budget);
            send(Message::Finished(number));
        })?;
        Ok(Self { checks, jobs, running: None, memory_limit: launch.memory_limit, time_limit: launch.time_limit })
    }

    pub fn check(&self, check: Check) {
        let _ = self.checks.send(check);
    }

    pub fn analyse(&mut self, number: u64, job: PaneJob) {
        self.cancel();
        let (budget, started) = (Arc::new(Budget::new(self.time_limit, self.memory_limit)), Instant::now());
        let _ = self.jobs.send((number, job, budget.clone()));
        self.running = Some(Running { budget, started, progress_due: started + FIRST_PROGRESS });
    }

    pub fn cancel(&mut self) {
        if let Some(running) = self.running.take() {
            running.budget.cancel();
        }
    }

    pub fn progress_due(&mut self) -> Option<Instant> {
        self.running.take_if(|running| Arc::strong_count(&running.budget) == 1);
        self.running.as_ref().map(|running| running.progress_due)
    }

    pub fn progress(&mut self) -> Option<Message> {
        self.progress_due().filter(|due| *due <= Instant::now())?;
        let running = self.running.as_mut()?;
        running.progress_due = Instant::now() + PROGRESS_INTERVAL;
        Some(Message::Progress(running.budget.progress(), running.started.elapsed()))
    }
}

fn worker<Job: Send + 'static>(name: &str, mut run: impl FnMut(Job) + Send + 'static) -> io::Result<Sender<Job>> {
    let (sender, jobs) = mpsc::channel();
    thread::Builder::new().name(name.into()).stack_size(STACK).spawn(move || {
        while let Ok(job) = jobs.recv() {
            run(jobs.try_iter().last().unwrap_or(job));
        }
    })?;
    Ok(sender)
}

fn check(check: Check) -> Checked {
    let (revision, disk) = (check.revision, files::Disk::default());
    match catch_unwind(AssertUnwindSafe(|| {
        super::panics::on_request("parser");
        check.run(&disk)
    })) {
        Ok(checked) => Checked { companions: disk.into_paths(), ..checked },
        Err(panic) => Checked::failed(revision, fault("parser", &*panic)),
    }
}

fn fault(part: &str, panic: &(dyn Any + Send)) -> String {
    let cause = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
    format!(
        "The {part} stopped on a fault in cutset ({}). Your text is safe; please report this.",
        cause.unwrap_or("a panic")
    )
}
