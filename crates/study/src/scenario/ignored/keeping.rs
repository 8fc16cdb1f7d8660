//! What the keys of the orbit, the laws and the thrusters need.

use super::rules::Rules;
use crate::scenario::{ControllerKind, Firing, NavigationKind, Objective, Scenario, Start};

pub(super) fn apply(scenario: &Scenario, in_ephemeris: bool, rules: &mut Rules) {
    let controller = &scenario.controller;
    let flown = "controller errors.execution_3sigma_percent errors.execution_3sigma_m_s errors.execution_3sigma_deg errors.missed_burn_probability vehicle.max_thrust_n vehicle.max_torque_nm vehicle.per_axis vehicle.specific_impulse_s onboard.max_thrust_n";
    rules.unless(
        scenario.orbit.is_some(),
        "there is no [orbit] to keep",
        &format!("{flown} simulation.lost_km tune.max_error_km"),
    );
    rules.excuse("controller.kind");
    let has_file = scenario
        .orbit
        .as_ref()
        .is_some_and(|orbit| orbit.file.is_some());
    rules.unless(
        has_file,
        "there is no orbit.file",
        "duration.or_until_file_ends",
    );
    if scenario.orbit.is_some() {
        orbit(scenario, in_ephemeris, rules);
    }
    if controller.objective == Some(Objective::Fuel) {
        rules.excuse("controller.objective");
    }
    let has_layout = scenario
        .engine
        .as_ref()
        .is_some_and(|engine| engine.firing == Firing::Together);
    if has_layout {
        rules.excuse("vehicle.max_thrust_n onboard.max_thrust_n");
    }
    let has_law = scenario.orbit.is_some() && controller.kind != ControllerKind::None;
    if scenario.orbit.is_some() {
        // Even with no law, a run is judged by it.
        rules.excuse("controller.max_error_km");
    }
    rules.unless(has_law, "controller.kind is \"none\"", flown);
    rules.unless(
        has_law || has_layout,
        "controller.kind is \"none\"",
        "engine",
    );
    laws(scenario, rules);
    engine(scenario, rules);
    mass(scenario, has_law, rules);
    disturbances(scenario, rules);
}

fn disturbances(scenario: &Scenario, rules: &mut Rules) {
    let disturbances = &scenario.disturbances;
    let is_lit =
        scenario.pushing_area_m2_kg()[0] > 0.0 || scenario.control.solar_pressure.is_some();
    let wander = "disturbances.solar_pressure_size disturbances.solar_pressure_direction_deg disturbances.solar_pressure_correlation_days";
    rules.unless(
        is_lit,
        "there is no solar pressure; see orbit.area_to_mass_m2_kg",
        wander,
    );
    rules.unless(
        disturbances.wanders(),
        "solar pressure does not wander",
        wander,
    );
    rules.unless(
        scenario.errors.has_kicks(),
        "the kicks are zero",
        "errors.desaturation_interval_days",
    );
    rules.unless(
        disturbances.acceleration_m_s2 > 0.0 || disturbances.torque_nm > 0.0,
        "both disturbances are zero",
        "disturbances.interval_s",
    );
}

fn orbit(scenario: &Scenario, in_ephemeris: bool, rules: &mut Rules) {
    use halokeep_orbits::Kind;
    let Some(orbit) = &scenario.orbit else { return };
    rules.unless(
        in_ephemeris,
        "the circular model has no date and no kernel; see orbit.model",
        "orbit.epoch orbit.kernel",
    );
    rules.unless(
        in_ephemeris,
        "the circular model has two point masses; see orbit.model",
        "orbit.lunar_degree orbit.lunar_field orbit.planets orbit.earth_j2 onboard.lunar_degree",
    );
    rules.unless(
        in_ephemeris,
        "the truth is the circular model too",
        "onboard.model",
    );
    rules.unless(
        orbit.area_to_mass_m2_kg != Some(0.0),
        "orbit.area_to_mass_m2_kg is zero",
        "orbit.reflectivity orbit.solar_pressure_error",
    );
    let is_given = orbit.state.is_some() || orbit.file.is_some();
    for (key, is_default) in [
        (
            "orbit.point",
            orbit.point.unwrap_or_default() == Default::default(),
        ),
        (
            "orbit.kind",
            orbit.kind.unwrap_or_default() == Default::default(),
        ),
        (
            "orbit.branch",
            orbit.branch.unwrap_or_default() == Default::default(),
        ),
    ] {
        rules.unless(
            !is_given || is_default,
            "orbit.state or orbit.file gives the orbit, not a family",
            key,
        );
    }
    let kind = orbit.kind.filter(|_| !is_given).unwrap_or_default();
    rules.unless(
        matches!(kind, Kind::Halo | Kind::Butterfly)
            || orbit.branch.unwrap_or_default() == Default::default(),
        "only halo and butterfly orbits have a northern and a southern branch",
        "orbit.branch",
    );
    rules.unless(
        !matches!(kind, Kind::Dro | Kind::Butterfly)
            || orbit.point.unwrap_or_default() == Default::default(),
        "retrograde and butterfly orbits belong to no libration point",
        "orbit.point",
    );
    rules.unless(
        is_given || orbit.start != Some(Start::Given),
        "a family's orbit starts at apolune",
        "orbit.start",
    );
}

fn laws(scenario: &Scenario, rules: &mut Rules) {
    use ControllerKind as Kind;
    let (controller, tracking) = (&scenario.controller, scenario.is_tracking());
    let is = |kind| controller.kind == kind && !tracking;
    let other = "another law is flown; see controller.kind and controller.objective";
    rules.unless(tracking, other, "controller.tracking");
    rules.unless(!tracking, other, "controller.burns");
    rules.unless(is(Kind::Mpc), other, "controller.fuel");
    rules.unless(is(Kind::Lqr), other, "controller.lqr");
    rules.unless(is(Kind::Floquet), other, "controller.floquet");
    rules.unless(is(Kind::XCrossing), other, "controller.x_crossing");
    rules.unless(is(Kind::TargetPoint), other, "controller.target_point");
    rules.unless(controller.kind == Kind::Mpc, other, "controller.objective");
    let weights = "controller.fuel.horizon_revolutions controller.fuel.tube_km controller.fuel.tube_price_m_s_km controller.fuel.position_cost_m_s_km2 controller.fuel.hedge_m_s controller.tracking.cost controller.tracking.velocity_weight";
    let plain =
        "controller.fuel.replan_every controller.fuel.terminal controller.fuel.terminal_radius_km";
    let derives = controller.derives_weights(tracking);
    rules.unless(
        !derives,
        "controller.max_error_km sets the weights",
        &format!("{weights} {plain}"),
    );
    let has_cone = controller.burns.sun_angle_deg.is_some();
    rules.unless(
        !has_cone,
        "a plan within a cone is made at each burn, and ends in its cost-to-go",
        "controller.fuel.replan_every controller.fuel.terminal",
    );
    rules.unless(
        has_cone,
        "there is no controller.burns.sun_angle_deg",
        "controller.*.bias_m_s",
    );
    let slews = scenario
        .engine
        .as_ref()
        .is_some_and(|engine| engine.firing == Firing::Single);
    rules.unless(
        controller.kind == Kind::Mpc || slews,
        other,
        "controller.solver",
    );
    let is_calendar = controller.burns.interval_days.is_some();
    rules.unless(
        !is_calendar,
        "controller.burns.interval_days sets the opportunities",
        "controller.burns.first_phase",
    );
    rules.unless(
        is_calendar,
        "there is no controller.burns.interval_days",
        "controller.burns.first_day",
    );
    rules.unless(
        controller.burns.phases.is_none(),
        "controller.burns.phases sets the opportunities",
        "controller.burns.first_phase",
    );
    rules.unless(
        !is(Kind::Floquet) && !is(Kind::XCrossing),
        "this law weighs no position error",
        "controller.burns.watch",
    );
    let is_limited = scenario.vehicle.max_thrust_n.is_some() || controller.burns.max_m_s.is_some();
    rules.unless(
        is_limited || controller.kind == Kind::Mpc,
        "this law's burns have no limit to hold for each axis",
        "vehicle.per_axis",
    );
    let has_loop = scenario.control.attitude_control.is_some();
    rules.unless(
        has_loop,
        "there is no [attitude_control]",
        "controller.tracking.dead_zone_sigmas",
    );
    rules.unless(
        scenario.navigation.kind != NavigationKind::Truth,
        "navigation.kind is \"truth\"",
        "controller.tracking.dead_zone_sigmas",
    );
    rules.unless(
        tracking && !has_loop,
        "only the tracking MPC has ideal torque, and only without [attitude_control]",
        "vehicle.max_torque_nm",
    );
}

fn engine(scenario: &Scenario, rules: &mut Rules) {
    let Some(engine) = &scenario.engine else {
        return;
    };
    rules.unless(false, "[engine] has its own", "vehicle.specific_impulse_s");
    let (single, tracking) = (engine.firing == Firing::Single, scenario.is_tracking());
    rules.unless(single, "engine.firing is \"together\"", "engine.lead_s engine.max_delay_s engine.max_burn_s engine.max_rate_deg_s engine.max_position_sigma_km engine.max_attitude_sigma_deg");
    rules.unless(
        single || tracking,
        "no slew is planned",
        "engine.wheel_share engine.sun_margin_deg",
    );
    rules.unless(
        !scenario.suite().star_trackers.is_empty(),
        "there is no star tracker",
        "engine.sun_margin_deg",
    );
    rules.unless(
        scenario.control.fdi.enabled,
        "fdi.enabled is false",
        "engine.weak_share",
    );
    let has_pairs = scenario.control.attitude_thrusters.is_some();
    rules.unless(
        !has_pairs,
        "[attitude_thrusters] unload the wheels",
        "engine.unload_in_safe_mode",
    );
}

fn mass(scenario: &Scenario, has_law: bool, rules: &mut Rules) {
    let (vehicle, control) = (&scenario.vehicle, &scenario.control);
    let is_pushed = control.solar_pressure.is_some() || control.impacts.is_some();
    let is_limited = has_law
        && (vehicle.max_thrust_n.is_some()
            || vehicle.specific_impulse_s.is_some()
            || scenario.onboard.mass_kg.is_some());
    let is_read = vehicle.inertia_kg_m2.is_some() || is_pushed || is_limited;
    rules.unless(
        is_read,
        "burns are counted in m/s, and no force acts; see vehicle.max_thrust_n",
        "vehicle.mass_kg",
    );
    let is_nudged = control.impacts.is_some()
        || control.attitude_thrusters.is_some()
        || (control.solar_pressure.is_some() && !scenario.sensing.gives_orbit());
    let is_believed = has_law
        || scenario.engine.is_some()
        || control.drag_free.is_some()
        || (scenario.estimates_orbit() && is_nudged);
    rules.unless(
        is_believed,
        "the computer turns no force into an acceleration",
        "onboard.mass_kg",
    );
}
