//! The parser's thread and the analyses' thread. Each runs one request and keeps only the newest waiting, so typing builds
//! no backlog, and an error shows at once however long an analysis takes.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};
use std::{io, thread};

use super::{Event, Launch};
use crate::engine::Engine;
use crate::files;
use crate::solver::{Budget, with_stack};
use crate::workbench::store::Message;
use crate::workbench::store::checked::{Check, Checked};
use crate::workbench::store::panes::Refresh;

const FIRST_PROGRESS: Duration = Duration::from_millis(200);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(500);

pub struct Workers {
    checks: Sender<Check>,
    requests: Sender<(u64, Refresh, Arc<Budget>)>,
    running: Option<Running>,
    memory_limit: usize,
}

struct Running {
    /// The worker holds the only other reference, and lets go when the request ends.
    budget: Arc<Budget>,
    started: Instant,
    progress_due: Instant,
}

impl Workers {
    pub fn start(launch: &Launch, sender: &Sender<Event>) -> io::Result<Self> {
        let reply = sender.clone();
        let checks =
            worker("parser", move |request| drop(reply.send(Message::Checked(Box::new(check(request))).into())))?;
        let (reply, mut engine, time_limit) = (sender.clone(), Engine::default(), launch.time_limit);
        let requests = worker("analysis", move |(number, request, budget): (u64, Refresh, Arc<Budget>)| {
            let send = |message: Message| drop(reply.send(message.into()));
            let run = || {
                super::panics::on_request("analysis");
                request.run(&engine, time_limit, &budget, &|answer| send(Message::Answered(answer)))
            };
            if let Err(panic) = catch_unwind(AssertUnwindSafe(run)) {
                engine = Engine::default();
                send(Message::Failed(fault("analysis", &*panic)));
            }
            drop(budget);
            send(Message::Finished(number));
        })?;
        Ok(Self { checks, requests, running: None, memory_limit: launch.memory_limit })
    }

    pub fn check(&self, check: Check) {
        let _ = self.checks.send(check);
    }

    pub fn analyse(&mut self, number: u64, request: Refresh) {
        self.cancel();
        let (budget, started) = (Arc::new(Budget::for_process(None, self.memory_limit)), Instant::now());
        let _ = self.requests.send((number, request, budget.clone()));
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

fn worker<Request: Send + 'static>(
    name: &str,
    mut run: impl FnMut(Request) + Send + 'static,
) -> io::Result<Sender<Request>> {
    let (sender, requests) = mpsc::channel();
    thread::Builder::new().name(name.into()).spawn(move || {
        while let Ok(request) = requests.recv() {
            run(requests.try_iter().last().unwrap_or(request));
        }
    })?;
    Ok(sender)
}

fn check(check: Check) -> Checked {
    let (revision, disk) = (check.revision, files::Disk::default());
    let run = || {
        super::panics::on_request("parser");
        with_stack(0, || check.run(&disk))
    };
    match catch_unwind(AssertUnwindSafe(run)) {
        Ok(Ok(mut checked)) => {
            checked.companions.extend(disk.into_paths());
            checked
        }
        Ok(Err(stopped)) => Checked::failed(revision, stopped.to_string()),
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
