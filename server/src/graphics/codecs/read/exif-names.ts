/** These map tag names, without "exif_", to the field ids of one EXIF directory. */
export interface FieldNames {
  texts: Record<string, number>;
  numbers: Record<string, number>;
}

export const MAIN_FIELDS: FieldNames = {
  texts: {
    image_description: 270,
    make: 271,
    model: 272,
    software: 305,
    date_time: 306,
    artist: 315,
    copyright: 33432,
  },
  numbers: { orientation: 274, x_resolution: 282, y_resolution: 283, resolution_unit: 296 },
};

/** Two fields have a second name, since Imager's manual and its code differ. */
export const PHOTO_FIELDS: FieldNames = {
  texts: {
    spectral_sensitivity: 34852,
    version: 36864,
    date_time_original: 36867,
    date_time_digitized: 36868,
    offset_time_original: 36881,
    sub_sec_time: 37520,
    sub_sec_time_original: 37521,
    sub_sec_time_digitized: 37522,
    flashpix_version: 40960,
    related_sound_file: 40964,
    image_unique_id: 42016,
    lens_make: 42035,
    lens_model: 42036,
  },
  numbers: {
    exposure_time: 33434,
    f_number: 33437,
    exposure_program: 34850,
    iso_speed_rating: 34855,
    iso_speed_ratings: 34855,
    shutter_speed: 37377,
    aperture: 37378,
    brightness: 37379,
    exposure_bias: 37380,
    max_aperture: 37381,
    subject_distance: 37382,
    metering_mode: 37383,
    light_source: 37384,
    tag_light_source: 37384,
    flash: 37385,
    focal_length: 37386,
    subject_area: 37396,
    color_space: 40961,
    flash_energy: 41483,
    focal_plane_x_resolution: 41486,
    focal_plane_y_resolution: 41487,
    focal_plane_resolution_unit: 41488,
    subject_location: 41492,
    exposure_index: 41493,
    sensing_method: 41495,
    custom_rendered: 41985,
    exposure_mode: 41986,
    white_balance: 41987,
    digital_zoom_ratio: 41988,
    focal_length_in_35mm_film: 41989,
    scene_capture_type: 41990,
    gain_control: 41991,
    contrast: 41992,
    saturation: 41993,
    sharpness: 41994,
    subject_distance_range: 41996,
  },
};

export const GPS_FIELDS: FieldNames = {
  texts: {
    gps_latitude_ref: 1,
    gps_longitude_ref: 3,
    gps_satellites: 8,
    gps_status: 9,
    gps_measure_mode: 10,
    gps_speed_ref: 12,
    gps_track_ref: 14,
  },
  numbers: {
    gps_version_id: 0,
    gps_latitude: 2,
    gps_longitude: 4,
    gps_altitude_ref: 5,
    gps_altitude: 6,
    gps_time_stamp: 7,
    gps_dop: 11,
    gps_speed: 13,
    gps_track: 15,
    gps_differential: 30,
  },
};
